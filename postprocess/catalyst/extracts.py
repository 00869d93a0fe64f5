"""Catalyst pipeline: writes each frame as VTK files, a piece for each rank. It needs no display."""

from paraview import catalyst, simple

grid = simple.TrivialProducer(registrationName="grid")

# Filters go here, as in simple.Contour(Input=grid, ...); then extract their output instead.
extractor = simple.CreateExtractor("VTPD", grid, registrationName="extracts")
extractor.Writer.FileName = "grid_{timestep:06d}.vtpd"

options = catalyst.Options()
