"""Moved to tension/curves.py."""

from tensiolyte.tension.curves import axis_of, model_curves, shows_increment, tension_label, usual_concentrations

__all__ = ["axis_of", "model_curves", "shows_increment", "tension_label", "usual_concentrations"]
