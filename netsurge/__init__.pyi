from .devices.nozzle import Nozzle as Nozzle
from .devices.outlet_valve import OutletValve as OutletValve
from .devices.pressure_driven import PressureDriven as PressureDriven
from .errors import InputError as InputError
from .errors import NetsurgeError as NetsurgeError
from .errors import NetsurgeWarning as NetsurgeWarning
from .errors import SolverError as SolverError
from .formats.files import read as read
from .hydraulics.steady import steady as steady
from .model.events import Burst as Burst
from .model.events import ClosePipe as ClosePipe
from .model.events import CloseValve as CloseValve
from .model.events import OpenValve as OpenValve
from .model.events import SetDemand as SetDemand
from .model.events import SetHead as SetHead
from .model.events import SetSpeed as SetSpeed
from .model.events import SetValve as SetValve
from .model.network import Network as Network
from .model.run import Record as Record
from .physics.fluids import Liquid as Liquid
from .physics.fluids import water as water
from .results.result import Result as Result
from .results.steady import SteadyState as SteadyState
from .transient.simulate import simulate as simulate

__version__: str
