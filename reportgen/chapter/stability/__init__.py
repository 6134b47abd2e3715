"""The tables, figures and notes of the chapter on breaks and events."""
