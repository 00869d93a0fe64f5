"""Run by pvpython: listens as ParaView's Catalyst menu does, and prints the sizes it is sent.

WATCHED holds the command to watch and its environment, as JSON: ParaView would read arguments as
its own, and its MPI changes the environment. After three different states it stops the command.
"""

import json
import os
import signal
import subprocess
import time

from paraview import live, servermanager, simple

own_connection = servermanager.ActiveConnection
events = []
link = live.ConnectToCatalyst("127.0.0.1", 22222)
for name in ("ConnectionCreatedEvent", "UpdateEvent", "ConnectionClosedEvent"):
    link.AddObserver(name, lambda _, event: events.append(event))

process = subprocess.Popen(**json.loads(os.environ["WATCHED"]), stdin=subprocess.DEVNULL,
                           stdout=subprocess.DEVNULL)
extract, seen, has_signalled = None, [], False
deadline = time.monotonic() + 150
while process.poll() is None:
    live.ProcessServerNotifications()
    if extract is None and "ConnectionCreatedEvent" in events:
        if link.GetInsituProxyManager().GetProxy("sources", "grid"):
            simple.SetActiveConnection(own_connection)
            extract = live.ExtractCatalystData(link, "grid")
    elif extract is not None and "UpdateEvent" in events and "ConnectionClosedEvent" not in events:
        events.remove("UpdateEvent")
        extract.SMProxy.MarkModified(extract.SMProxy)
        extract.UpdatePipeline()
        about = extract.GetDataInformation()
        if about.GetNumberOfCells() > 0:
            seen.append((about.GetNumberOfCells(), about.GetBounds()[1]))
    if not has_signalled and (len(set(seen)) >= 3 or time.monotonic() > deadline):
        process.send_signal(signal.SIGUSR1)
        has_signalled = True
    time.sleep(0.005)
print(json.dumps({"seen": seen, "exit": process.returncode}))
