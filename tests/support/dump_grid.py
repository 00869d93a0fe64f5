"""A Catalyst pipeline that stores what each rank is given, as NumPy files."""

import os

import numpy as np
from paraview import catalyst, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

grid = simple.TrivialProducer(registrationName="grid")
options = catalyst.Options()
words = catalyst.get_args()
folder = words[words.index("--folder") + 1]
rank = os.environ.get("OMPI_COMM_WORLD_RANK", "0")


def catalyst_execute(info):
    if "--fail-at" in words and info.timestep == int(words[words.index("--fail-at") + 1]):
        raise ValueError("asked to fail")
    grid.UpdatePipeline(info.time)
    pieces = grid.GetClientSideObject().GetOutputDataObject(0)
    if pieces.GetNumberOfPartitions() == 0:
        return
    piece = pieces.GetPartition(0)
    arrays = {data.GetArrayName(index): vtk_to_numpy(data.GetArray(index))
              for data in (piece.GetPointData(), piece.GetCellData())
              for index in range(data.GetNumberOfArrays())}
    if piece.IsA("vtkImageData"):
        arrays.update(extent=piece.GetExtent(), origin=piece.GetOrigin())
    else:
        arrays.update(points=vtk_to_numpy(piece.GetPoints().GetData()),
                      corners=vtk_to_numpy(piece.GetCells().GetConnectivityArray()))
    os.makedirs(folder, exist_ok=True)
    np.savez(f"{folder}/{info.timestep}-{rank}.npz", time=info.time, **arrays)
