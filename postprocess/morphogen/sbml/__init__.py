"""Turns a model in SBML, the Systems Biology Markup Language, into an input."""
