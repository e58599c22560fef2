"""A power failure on a rising main over a hill: unprotected, with air valves, and with a vessel.

Needs matplotlib. It writes rising-main.png.
"""

import matplotlib.pyplot as plt

import netsurge as ns

RATING, LEAST = 10e5, -0.2e5

main = ns.Network(default_wave_speed=1050.0, pressure_rating=RATING, least_pressure=LEAST)
main.add_reservoir("sump", head=10.0)
main.add_junction("station", elevation=6.0)
main.add_junction("shoulder", elevation=38.0)
main.add_junction("summit", elevation=54.0)
main.add_reservoir("outfall", head=62.0, elevation=57.0)
main.add_pump(
    "pump", "sump", "station", curve=[(0.17, 64.0)], inertia=4.0, rpm=1480.0, efficiency=0.82
)
pipe = {"diameter": 0.4, "roughness": 1e-4}
main.add_pipe("climb", "station", "shoulder", length=900.0, **pipe)
main.add_pipe("ridge", "shoulder", "summit", length=700.0, **pipe)
main.add_pipe(
    "valley", "summit", "outfall", length=1400.0, elevation_profile=[(600, 25), (900, 28)], **pipe
)

# Large orifices let air in freely; small ones let it out slowly, so that the columns meet gently.
vented = main.copy()
for node in ("shoulder", "summit"):
    vented.attach(node, ns.AirValve(inflow_diameter=0.1, outflow_diameter=0.008))

# The vessel empties freely and refills through a throttle, which damps the return.
cushioned = main.copy()
cushioned.attach(
    "station",
    ns.AirVessel(
        volume=14.0, air_volume=9.0, inlet_diameter=0.25, outflow_loss=1.5, inflow_loss=60.0
    ),
)

figure, axes = plt.subplots(figsize=(10, 5.5), layout="constrained")
print(f"{'':14}highest [kPa]  lowest [kPa]  limits broken")
for label, net in {"unprotected": main, "air valves": vented, "air vessel": cushioned}.items():
    result = ns.simulate(net, ns.TripPump("pump", start=1.0), duration=180.0, friction="unsteady")
    profile = result.profile("station", "outfall")
    highest, lowest = profile["max_pressure"].max() / 1e3, profile["min_pressure"].min() / 1e3
    print(f"{label:14}{highest:13.0f}{lowest:14.0f}{len(result.breaches):15}")
    (upper,) = axes.plot(profile["max_head"], label=label)
    axes.plot(profile["min_head"], color=upper.get_color())

ground, weight = profile["elevation"], main.fluid.density * main.gravity
axes.plot(profile["initial_head"], color="0.3", linestyle="-.", label="steady head")
axes.plot(ground + RATING / weight, color="0.3", linestyle=":", label="rating")
axes.plot(ground, color="black", linewidth=2.5, label="pipe")
axes.set(xlabel="distance from the station [m]", ylabel="head [m]", xlim=(0, profile.index[-1]))
axes.set_title("Highest and lowest heads after a power failure")
figure.legend(loc="outside lower center", ncols=6, frameon=False)
figure.savefig("rising-main.png", dpi=90)
