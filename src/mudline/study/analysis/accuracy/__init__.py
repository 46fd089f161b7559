"""The cycles of a study that asks for an accuracy: what each reaches, and what the next adds."""
