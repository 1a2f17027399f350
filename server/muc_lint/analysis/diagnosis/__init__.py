"""From a conflict to the mistake: the diagnoses, the suspects and the nearest plan."""
