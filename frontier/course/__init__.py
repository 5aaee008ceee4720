"""The lessons: their charts, their questions and answers, and the worksheet."""
