Option Explicit

' Navigation needs no Python. Sheets go by their code names, so renaming a tab breaks nothing.

Public Sub GoToMain()
    SheetMain.Activate
End Sub

Public Sub GoToDemandData()
    SheetDemandData.Activate
End Sub

Public Sub GoToRates()
    SheetRates.Activate
End Sub

Public Sub GoToEscalation()
    SheetEscalation.Activate
End Sub

Public Sub GoToOpSchedule()
    SheetOpSchedule.Activate
End Sub

Public Sub GoToOptimizationSettings()
    SheetOptimizationSettings.Activate
End Sub

Public Sub GoToDetailedCalcs()
    SheetDetailedCalcs.Activate
End Sub

Public Sub GoToBills()
    SheetBills.Activate
End Sub

Public Sub GoToCashFlow()
    SheetCashFlow.Activate
End Sub

Public Sub GoToChecks()
    SheetChecks.Activate
End Sub

Public Sub GoToImport()
    SheetImport.Activate
End Sub

Public Sub GoToFullTariff()
    SheetFullTariff.Activate
End Sub

Public Sub GoToOperation()
    SheetOperation.Activate
End Sub

Public Sub GoToHeatAndCarbon()
    SheetHeatAndCarbon.Activate
End Sub

Public Sub GoToEquipment()
    SheetEquipment.Activate
End Sub

Public Sub GoToRisk()
    SheetRisk.Activate
End Sub

Public Sub GoToEnergyHub()
    SheetEnergyHub.Activate
End Sub

Public Sub GoToScreening()
    SheetScreening.Activate
End Sub

Public Sub GoToPortfolio()
    SheetPortfolio.Activate
End Sub
