"""The words by which dates and columns are recognised, and how names are compared."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

# Letters that Unicode does not decompose into a base and an accent.
_PLAIN_LETTERS = str.maketrans({"ı": "i", "ł": "l", "ø": "o", "đ": "d", "æ": "ae", "œ": "oe"})


def fold(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in letters if not unicodedata.combining(c)).casefold().translate(_PLAIN_LETTERS)


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


def squeeze(text: str) -> str:
    """Only the letters and digits, folded."""
    return "".join(words(text))


def matching(wanted: str, names: Sequence[str]) -> list[int]:
    """The positions of a name: as typed, else without case, accents and spaces, else without punctuation."""
    for key in (str.strip, lambda text: "".join(fold(text).split()), squeeze):
        target = key(wanted)
        if target and (found := [i for i, name in enumerate(names) if key(name) == target]):
            return found
    return []


def mentioning(wanted: str, names: Sequence[str]) -> list[int]:
    """The positions of the names that have `wanted` as whole words within them, as a heading has a code."""
    phrase = " ".join(words(wanted))
    if len(phrase) < 3:
        return []
    return [i for i, name in enumerate(names) if f" {phrase} " in f" {' '.join(words(name))} "]


def _set(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


_MONTHS = "january february march april may june july august september october november december"
MONTH_NAMES = {name: number for number, name in enumerate(_MONTHS.split(), 1)}


@lru_cache(maxsize=4096)
def month_number(word: str) -> int:
    """The month that a folded English name or abbreviation stands for, or 0. See `months` for others."""
    return next((n for name, n in MONTH_NAMES.items() if len(word) >= 3 and name.startswith(word)), 0)


WEEKDAYS = _set(
    "monday tuesday wednesday thursday friday saturday sunday lundi mardi mercredi jeudi vendredi samedi"
    " dimanche montag dienstag mittwoch donnerstag freitag samstag sonntag lunes martes miércoles jueves"
    " viernes sábado domingo segunda terça quarta quinta sexta feira lunedì martedì mercoledì giovedì"
    " venerdì sabato domenica maandag dinsdag woensdag donderdag vrijdag zaterdag zondag"
)
DATE_FILLERS = _set("de del of the st nd rd th er e eme x y yr fy year г года r p năm ngày 年 月 日 년 월 일")
QUARTER_MARKS = _set("q t k kv qtr quarter trim trimestre quartal kwartaal kvartal kwartał çeyrek кв квартал")
ROMAN = {
    numeral: number
    for number, numeral in enumerate(
        ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"), 1
    )
}

YEAR_HEADINGS = _set(
    "year years yr yyyy année an jahr año ano anno jaar år vuosi rok év yıl год έτος tahun 年 年度 年份 民國"
    " 民國年 년 연도"
) | {squeeze("ปี"), squeeze("พ.ศ."), squeeze("ปี พ.ศ.")}
MONTH_HEADINGS = _set(
    "month months mon mo mm mois monat mes mese maand månad måned kuukausi miesiąc měsíc hónap ay месяц 月"
    " bulan tháng 月份 월"
) | {squeeze("เดือน")}
QUARTER_HEADINGS = QUARTER_MARKS - {"t", "k"}
WEEK_HEADINGS = _set("week wk semaine woche semana settimana")
DAY_HEADINGS = _set("day dd jour tag día giorno dag dzień gün день 日")
PERIOD_HEADINGS = _set("period période periodo dönem период")
CLOCK_HEADINGS = _set("time hour hr heure zeit uhrzeit stunde hora ora tijd tid czas saat время")
MINUTE_HEADINGS = _set("minute minutes min minuto")
_DATE_WORDS = PERIOD_HEADINGS | _set(
    "date dates datum fecha tarih dato дата time timestamp datetime unix epoch yyyymm yyyymmdd 日期 日付"
    " tanggal 基準日 年月日 年月 날짜 일자"
)
_DATE_HEADINGS = (
    _DATE_WORDS
    | YEAR_HEADINGS
    | MONTH_HEADINGS
    | QUARTER_HEADINGS
    | WEEK_HEADINGS
    | DAY_HEADINGS
    | _set("data dt ds ts ym yearmonth yearquarter zeit zeitraum opentime closetime tradingday 資料年月")
    | {squeeze("วันที่")}
)


def is_date_heading(name: str) -> bool:
    whole = squeeze(name).rstrip("0123456789")
    return whole in _DATE_HEADINGS or whole.endswith("date") or not _DATE_WORDS.isdisjoint(words(name))


# In order of preference.
CLOSING_HEADINGS = (
    _set(
        "close closelast closing closeprice closingprice last lastprice pxlast dernier clôture schluss"
        " schlusskurs zuletzt último cierre fechamento chiusura slot slotkoers laatste şimdi kapanış"
        " zamknięcie ostatnio закрытие 收盘 收盘价 終値 종가"
    ),
    _set("adjclose adjustedclose settle settlement settlementprice"),
    _set("price prix cours preis kurs precio preço prezzo prijs fiyat цена obsvalue"),
)
FREQUENCY_HEADINGS = _set(
    "frequency freq periodicity fréquence périodicité frequenz periodizität frecuencia periodicidad"
    " frequência periodicidade frequenza frequentie frekvens"
)
SUMMARY_WORDS = _set(
    "total subtotal sum average avg mean annual yearly year moyenne summe gesamt durchschnitt promedio media"
    " totale toplam ortalama итого"
)
