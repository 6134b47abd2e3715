"""The steps of the chapter that studies several series together."""
