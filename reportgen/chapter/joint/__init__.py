"""Tables, figures and notes of the chapter that studies several series together."""
