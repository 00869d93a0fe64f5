"""Catalyst pipeline: offers the run to a ParaView client, and just runs on if there is none.

The client is sought at localhost:22222, or at --address HOST:PORT among catalyst.arguments.
"""

import argparse

from paraview import catalyst, simple

parser = argparse.ArgumentParser()
parser.add_argument("--address", default="localhost:22222")
arguments, _ = parser.parse_known_args(catalyst.get_args())

grid = simple.TrivialProducer(registrationName="grid")

options = catalyst.Options()
options.EnableCatalystLive = 1
options.CatalystLiveURL = arguments.address
