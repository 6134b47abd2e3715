from reportgen.analysis.midas.variants import driver_model, retest


def test_a_real_effect_survives_other_choices_and_an_idle_one_does_not(relevant):
    real, idle = (
        driver_model(relevant.modelled, relevant.modelled_drivers, relevant.results, name)
        for name in ("Output", "Rainfall")
    )
    for change in ({"dist": "t"}, {"asymmetric": True}, {"weights": "beta2"}, {"y": real.data["2006":]}):
        assert retest(real, **change).confirms(real)
    assert not retest(idle, lags=6).confirms(idle)
    assert retest(real, lags=500) is None
