from service.calculation import Calculations

blueprint = Calculations("banking", "Interest-rate risk in the banking book.")
