from service.calculation import Calculations

blueprint = Calculations("frtb", "Capital for market risk under the Fundamental Review of the Trading Book.")
