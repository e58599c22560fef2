"""How slowly must the town's inlet valve close? Run `netsurge example town` first."""

import netsurge as ns

net = ns.read("town-example/town.inp", wave_speed=1050.0)
envelopes_only = ns.Record(nodes=[], links=[])

print("closure [s]  highest [kPa]  lowest beyond the valve [kPa]")
for closure in (20.0, 40.0, 80.0, 160.0):
    closing = ns.CloseValve("INLET", duration=closure, characteristic="butterfly")
    result = ns.simulate(net, closing, duration=closure + 30.0, record=envelopes_only)
    highest = result.pipe_envelope["max_pressure"].max()
    lowest = result.envelope.loc["INLET-DOWN", "min_pressure"]
    print(f"{closure:11.0f}{highest / 1e3:15.0f}{lowest / 1e3:31.0f}")
