"""The tables, figures and notes of the chapter that tries each claim under other choices."""
