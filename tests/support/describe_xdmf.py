"""Run by pvpython: prints, as JSON, what ParaView sees at each time of an XDMF file."""

import json
import sys

from paraview import servermanager, simple

reader = simple.Xdmf3ReaderS(FileName=[sys.argv[1]])
reader.UpdatePipelineInformation()
seen = []
for time in reader.TimestepValues:
    reader.UpdatePipeline(time)
    data = servermanager.Fetch(reader)
    arrays = data.GetPointData()
    seen.append({
        "time": time,
        "points": data.GetNumberOfPoints(),
        "cells": data.GetNumberOfCells(),
        "bounds": data.GetBounds(),
        "ranges": {arrays.GetArrayName(index): arrays.GetArray(index).GetRange()
                   for index in range(arrays.GetNumberOfArrays())},
    })
print(json.dumps(seen))
