Option Explicit

' Written by "python -m xlchp.udfs.wrappers" from the functions in udfs/. Edit those, not this.

Public Function CHP_BILL(inputs As Variant, item As Variant, ParamArray overrides() As Variant) As Variant
    Dim rest As Variant
    rest = overrides
    CHP_BILL = XlchpCall("CHP_BILL", Array(inputs, item), rest)
End Function

Public Function CHP_BILL_MONTHS(inputs As Variant, item As Variant, ParamArray overrides() As Variant) As Variant
    Dim rest As Variant
    rest = overrides
    CHP_BILL_MONTHS = XlchpCall("CHP_BILL_MONTHS", Array(inputs, item), rest)
End Function

Public Function CHP_CASH_FLOW(inputs As Variant, column As Variant, ParamArray overrides() As Variant) As Variant
    Dim rest As Variant
    rest = overrides
    CHP_CASH_FLOW = XlchpCall("CHP_CASH_FLOW", Array(inputs, column), rest)
End Function

Public Function CHP_HOURLY(inputs As Variant, column As Variant, ParamArray overrides() As Variant) As Variant
    Dim rest As Variant
    rest = overrides
    CHP_HOURLY = XlchpCall("CHP_HOURLY", Array(inputs, column), rest)
End Function

Public Function CHP_LEVELIZE(discount_rate As Variant, escalation As Variant, Optional years As Variant) As Variant
    Dim rest As Variant
    rest = Array()
    CHP_LEVELIZE = XlchpCall("CHP_LEVELIZE", Array(discount_rate, escalation, years), rest)
End Function

Public Function CHP_NPV(inputs As Variant, ParamArray overrides() As Variant) As Variant
    Dim rest As Variant
    rest = overrides
    CHP_NPV = XlchpCall("CHP_NPV", Array(inputs), rest)
End Function

Public Function CHP_OPTIMUM(inputs As Variant, result As Variant, ParamArray overrides() As Variant) As Variant
    Dim rest As Variant
    rest = overrides
    CHP_OPTIMUM = XlchpCall("CHP_OPTIMUM", Array(inputs, result), rest)
End Function

Public Function CHP_PART_LOAD(prime_mover As Variant, load_fraction As Variant) As Variant
    Dim rest As Variant
    rest = Array()
    CHP_PART_LOAD = XlchpCall("CHP_PART_LOAD", Array(prime_mover, load_fraction), rest)
End Function

Public Function CHP_PORTFOLIO(inputs As Variant, source As Variant) As Variant
    Dim rest As Variant
    rest = Array()
    CHP_PORTFOLIO = XlchpCall("CHP_PORTFOLIO", Array(inputs, source), rest)
End Function

Public Function CHP_RANKING(inputs As Variant, ParamArray overrides() As Variant) As Variant
    Dim rest As Variant
    rest = overrides
    CHP_RANKING = XlchpCall("CHP_RANKING", Array(inputs), rest)
End Function

Public Function CHP_RESULT(inputs As Variant, result As Variant, ParamArray overrides() As Variant) As Variant
    Dim rest As Variant
    rest = overrides
    CHP_RESULT = XlchpCall("CHP_RESULT", Array(inputs, result), rest)
End Function

Public Function CHP_RISK(inputs As Variant, result As Variant, ParamArray overrides() As Variant) As Variant
    Dim rest As Variant
    rest = overrides
    CHP_RISK = XlchpCall("CHP_RISK", Array(inputs, result), rest)
End Function

Public Function CHP_SCREEN(result As Variant, ParamArray values() As Variant) As Variant
    Dim rest As Variant
    rest = values
    CHP_SCREEN = XlchpCall("CHP_SCREEN", Array(result), rest)
End Function

' The help in Excel's Insert Function box.
Public Sub Auto_Open()
#If Mac Then
#Else
    Dim wasSaved As Boolean
    wasSaved = ThisWorkbook.Saved
    On Error Resume Next
    Application.MacroOptions Macro:="CHP_BILL", Category:="CHP", _
        Description:="One item of the year's electric bill without CHP, at year-1 prices.", _
        ArgumentDescriptions:=Array( _
            "Always chp_inputs, so that Excel recalculates when an input changes.", _
            """total"", ""energy_charge"", ""demand_charge"", ""fixed_charge"", ""minimum_charge"", ""kwh"" or ""peak_kw"".", _
            "Inputs to change for this cell only: a name in quotes, then its value, as in ""dg_units"", 2.")
    Application.MacroOptions Macro:="CHP_BILL_MONTHS", Category:="CHP", _
        Description:="One item of the electric bill without CHP, at year-1 prices, as a column from January to December.", _
        ArgumentDescriptions:=Array( _
            "Always chp_inputs, so that Excel recalculates when an input changes.", _
            """total"", ""energy_charge"", ""demand_charge"", ""fixed_charge"", ""minimum_charge"", ""kwh"" or ""peak_kw"".", _
            "Inputs to change for this cell only: a name in quotes, then its value, as in ""dg_units"", 2.")
    Application.MacroOptions Macro:="CHP_CASH_FLOW", Category:="CHP", _
        Description:="A column of the cash flow from year 0 to the horizon, for the sizes on Main or those in the overrides.", _
        ArgumentDescriptions:=Array( _
            "Always chp_inputs, so that Excel recalculates when an input changes.", _
            "A yearly column, such as ""cash_flow"", ""saving"" or ""cumulative_present_worth"".", _
            "Inputs to change for this cell only: a name in quotes, then its value, as in ""dg_units"", 2.")
    Application.MacroOptions Macro:="CHP_HOURLY", Category:="CHP", _
        Description:="A column of 8,760 hourly values, for the sizes on Main or those in the overrides.", _
        ArgumentDescriptions:=Array( _
            "Always chp_inputs, so that Excel recalculates when an input changes.", _
            "An hourly column, such as ""generation_kw"", ""grid_kw"" or ""reason"".", _
            "Inputs to change for this cell only: a name in quotes, then its value, as in ""dg_units"", 2.")
    Application.MacroOptions Macro:="CHP_LEVELIZE", Category:="CHP", _
        Description:="The constant multiplier on a year-1 price that has the same present worth as the escalating price.", _
        ArgumentDescriptions:=Array( _
            "The yearly discount rate.", _
            "The yearly changes from year 2 on, as a row or column; or one for every year.", _
            "The planning horizon. If left out, one year more than there are changes.")
    Application.MacroOptions Macro:="CHP_NPV", Category:="CHP", _
        Description:="NPV savings in dollars, for the sizes on Main or those in the overrides.", _
        ArgumentDescriptions:=Array( _
            "Always chp_inputs, so that Excel recalculates when an input changes.", _
            "Inputs to change for this cell only: a name in quotes, then its value, as in ""dg_units"", 2.")
    Application.MacroOptions Macro:="CHP_OPTIMUM", Category:="CHP", _
        Description:="A named result, for the sizes with the highest NPV. Each set of overrides is optimized afresh.", _
        ArgumentDescriptions:=Array( _
            "Always chp_inputs, so that Excel recalculates when an input changes.", _
            "A result, such as ""npv"", ""dg_capacity_kw"" or ""annual_cost_chp"".", _
            "Inputs to change for this cell only: a name in quotes, then its value, as in ""dg_units"", 2.")
    Application.MacroOptions Macro:="CHP_PART_LOAD", Category:="CHP", _
        Description:="A generator's electric efficiency at part load, as a share of its efficiency at full output.", _
        ArgumentDescriptions:=Array( _
            """recip"", ""gas_turbine"", ""fuel_cell"" or ""constant"".", _
            "A unit's output as a share of its capacity, from 0 to 1.")
    Application.MacroOptions Macro:="CHP_PORTFOLIO", Category:="CHP", _
        Description:="Sites ranked by NPV, as on the Portfolio sheet: headings, a row for each site, then any warnings.", _
        ArgumentDescriptions:=Array( _
            "Always chp_inputs, so that Excel recalculates when an input changes.", _
            "The path of a folder of xlchp workbooks, or of a table with one site a row.")
    Application.MacroOptions Macro:="CHP_RANKING", Category:="CHP", _
        Description:="The machines on the Equipment sheet ranked by NPV, as a table with a row of headings.", _
        ArgumentDescriptions:=Array( _
            "Always chp_inputs, so that Excel recalculates when an input changes.", _
            "Inputs to change for this cell only: a name in quotes, then its value, as in ""dg_units"", 2.")
    Application.MacroOptions Macro:="CHP_RESULT", Category:="CHP", _
        Description:="A named result, for the sizes on Main or those in the overrides.", _
        ArgumentDescriptions:=Array( _
            "Always chp_inputs, so that Excel recalculates when an input changes.", _
            "A result, such as ""npv"", ""dg_capacity_kw"" or ""annual_cost_chp"".", _
            "Inputs to change for this cell only: a name in quotes, then its value, as in ""dg_units"", 2.")
    Application.MacroOptions Macro:="CHP_RISK", Category:="CHP", _
        Description:="A named result of the Risk sheet's draws, for the sizes on Main or those in the overrides.", _
        ArgumentDescriptions:=Array( _
            "Always chp_inputs, so that Excel recalculates when an input changes.", _
            "A result, such as ""npv_p10"", ""chance_of_loss"", ""break_even_fuel_price"" or ""best_p10_dg_capacity_kw"".", _
            "Inputs to change for this cell only: a name in quotes, then its value, as in ""dg_units"", 2.")
    Application.MacroOptions Macro:="CHP_SCREEN", Category:="CHP", _
        Description:="A named result of the industrial screening, for the one option that the arguments describe.", _
        ArgumentDescriptions:=Array( _
            "A result, such as ""npv"", ""irr"", ""payback_years"" or ""annual_saving"".", _
            "A name in quotes, then its value; or a range of names, then a range of values. The last one counts.")
    ThisWorkbook.Saved = wasSaved
#End If
End Sub
