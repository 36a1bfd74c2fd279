namespace EpiGen.Generator.Diagnostics;

/// <summary>
/// Every diagnostic. The first digit is the stage: 1 declarations, 2 expressions, 3 axes, 4 epidemiology, 5 units.
/// </summary>
internal static class Rules
{
    public static readonly DiagnosticDescriptor NotPartial = Error("EPI1001", "A model must be partial",
        "'{0}' must be partial, so that the model's equations can be added to it");

    public static readonly DiagnosticDescriptor UnsuitableClass = Error("EPI1002", "This class cannot be a model",
        "'{0}' cannot be a model because it {1}");

    public static readonly DiagnosticDescriptor WrongType = Error("EPI1003", "A member has the wrong type for its role",
        "'{0}' is {1}, so it must be {2}");

    public static readonly DiagnosticDescriptor UnknownName = Error("EPI1004", "A name is not known",
        "The model has no {0} '{1}'.{2}");

    public static readonly DiagnosticDescriptor NotACompartment = Error("EPI1005", "An end is not a compartment",
        "'{0}' is not a compartment. Mark it [Compartment], or name one that is.");

    public static readonly DiagnosticDescriptor FlowToItself = Error("EPI1006", "A flow leads back to its source",
        "'{0}' leads from '{1}' to itself, and so moves nobody. Change one of its ends.");

    public static readonly DiagnosticDescriptor SharesCannotSum = Error("EPI1007", "Shares cannot sum to 1",
        "The shares of '{0}' cannot sum to 1: {1}");

    public static readonly DiagnosticDescriptor PulseWithoutTimes = Error("EPI1008", "A pulse has no times",
        "The pulse '{0}' has no times. Add At = nameof(...), naming a double or an array of them.");

    public static readonly DiagnosticDescriptor MissingEnd = Error("EPI1009", "A flow lacks an end", "'{0}' needs {1}");

    public static readonly DiagnosticDescriptor Conflict = Error("EPI1010", "Declarations conflict", "'{0}' {1}");

    public static readonly DiagnosticDescriptor ReservedName = Error("EPI1011", "A name is needed for a generated type",
        "'{0}' is the name of a type that is generated in every model. Choose another name.");

    public static readonly DiagnosticDescriptor NoCompartments = Error("EPI1012", "A model has no compartments",
        "'{0}' has no compartments. Mark at least one double with [Compartment].");

    public static readonly DiagnosticDescriptor MalformedEnd = Error("EPI1013", "An end cannot be read",
        "The end \"{0}\" cannot be read. Write a compartment, with subscripts made of "
        + "the member's indices, whole numbers and ^, such as \"I[j + 1]\" or \"I[^1]\".");

    public static readonly DiagnosticDescriptor OutOfBounds = Error("EPI1014", "A default is outside its bounds",
        "'{0}' has {1}");

    public static readonly DiagnosticDescriptor InvalidSojourn = Error("EPI1015", "A waiting time is invalid",
        "'{0}' is not a waiting time: {1}");

    public static readonly DiagnosticDescriptor BadPrefix = Error("EPI1901", "The prefix of the exports is not usable",
        "\"{0}\" cannot be the prefix of the model's C functions: {1}");

    public static readonly DiagnosticDescriptor NoDefaults = Error("EPI1902", "An exported model needs default values",
        "'{0}' is exported, so C must be able to create it. Make it a class that is not abstract, "
        + "with a constructor that needs no arguments and with no required members.");

    public static readonly DiagnosticDescriptor NotDifferentiable =
        Error("EPI2001", "An expression cannot be differentiated",
        "'{0}' depends on the state, and cannot be differentiated. {1}.");

    public static readonly DiagnosticDescriptor Allocates =
        Error("EPI2002", "An expression of the state would allocate",
        "'{0}' depends on the state, and would allocate at every step. Use locals, or sum with an axis's Sum.");

    public static readonly DiagnosticDescriptor Circular = Error("EPI2003", "A definition is circular",
        "'{0}' is defined in terms of itself: {1}. Give one of them a value of its own; "
        + "the past of a flow is History.Delayed(Flow.Of(...), ...).");

    public static readonly DiagnosticDescriptor MutableState = Error("EPI2004", "A model uses mutable state",
        "'{0}' is mutable state, which the solver would not see change. "
        + "Make it readonly, a [Parameter] or a [Compartment].");

    public static readonly DiagnosticDescriptor Unrepeatable =
        Error("EPI2005", "A model uses randomness or the wall clock",
        "'{0}' differs from call to call, but a model's equations must not. "
        + "Pass the value in as a [Parameter], or use a [Time] member.");

    public static readonly DiagnosticDescriptor MustBeConstant =
        Error("EPI2006", "A value must depend on parameters only",
        "{0} must depend on parameters only, but this depends on {1}. Use a [Rate] for what changes during a run.");

    public static readonly DiagnosticDescriptor NoHistory = Error("EPI2007", "Only a compartment has ages",
        "'{0}' is not a compartment or an element of one, so it has no ages to weight. "
        + "Weight each compartment by itself, or use History.Delayed.");

    public static readonly DiagnosticDescriptor OutOfReach = Error("EPI2008", "Generated code cannot reach a member",
        "The model's generated code cannot use '{0}'. {1}.");

    public static readonly DiagnosticDescriptor NotAFlow = Error("EPI2009", "Flow.Of needs a flow",
        "'{0}' is not the name of a flow, rate, sojourn or pulse. Name one with nameof.");

    public static readonly DiagnosticDescriptor CannotGenerate = Error("EPI2010", "A model cannot be generated",
        "The equations of '{0}' cannot be generated: {1}");

    public static readonly DiagnosticDescriptor IntegerDivision =
        Error("EPI2011", "A division of whole numbers drops its remainder",
        "'{0}' divides whole numbers, and so is {1}. Write one of them as a double, such as 1.0 for 1.");

    public static readonly DiagnosticDescriptor LikelyIntegerDivision =
        Warning("EPI2012", "A division of whole numbers may drop a remainder",
        "'{0}' divides whole numbers, and so drops any remainder. Make one of them a double.");

    public static readonly DiagnosticDescriptor WrongAxis = Error("EPI3001", "An index is used on another axis",
        "'{0}' runs over {1}, but '{2}' needs an index of {3} here");

    public static readonly DiagnosticDescriptor WrongRank = Error("EPI3002", "The number of indices is wrong",
        "'{0}' has {1}, but is given {2}");

    public static readonly DiagnosticDescriptor NotAnAxis = Error("EPI3003", "A member is not an axis",
        "'{0}' is not an axis. Declare it as an Axis and mark it [Axis].");

    public static readonly DiagnosticDescriptor IndexWithoutAxis = Error("EPI3004", "An index has no axis",
        "Nothing says which axis '{0}' runs over. Use it in an end, or as the subscript of an array over an axis.");

    public static readonly DiagnosticDescriptor IndexOffAxis = Error("EPI3005", "A constant index is off its axis",
        "'{0}' lies off the axis '{1}', whose size is {2}. Indices count from 0.");

    public static readonly DiagnosticDescriptor ArrayOffAxis = Error("EPI3006", "A default array does not fit its axis",
        "The default of '{0}' has length {1} along '{2}', whose size is {3}. Give it a value for each group.");

    public static readonly DiagnosticDescriptor EndOffDefaultAxis =
        Warning("EPI3007", "An end is off its axis at the default size",
        "'{0}' lies off the axis '{1}' at its default size of {2}, so nobody moves. Indices count from 0.");

    public static readonly DiagnosticDescriptor FlowOverdraws =
        Warning("EPI4001", "A flow goes on when its source is empty",
        "'{0}' still moves individuals when '{1}' is empty. If it is per head of '{1}', mark it [Rate]; "
        + "otherwise check its From, or give it '{1}' as a factor.");

    public static readonly DiagnosticDescriptor RateHasSource =
        Warning("EPI4002", "A rate already has its source as a factor",
        "'{0}' is per head of '{1}' but has '{1}' as a factor, so it goes as the square of '{1}'. "
        + "Mark it [Flow], or drop the factor.");

    public static readonly DiagnosticDescriptor Negative = Warning("EPI4003", "A flow or rate is negative",
        "'{0}' is never above 0, so it moves individuals backwards. Drop the minus: From and To give the direction.");

    public static readonly DiagnosticDescriptor UnusedParameter = Warning("EPI4004", "A parameter is not used",
        "Nothing uses the parameter '{0}', so setting it changes nothing. Use it or remove it.");

    public static readonly DiagnosticDescriptor UntouchedCompartment =
        Warning("EPI4005", "No flow touches a compartment",
        "Nothing enters or leaves '{0}'. Name it in a From or a To, or make it a [Parameter].");

    public static readonly DiagnosticDescriptor UndrivenInfection =
        Warning("EPI4006", "Nothing infected drives an infection",
        "'{0}' leads from '{1}' into the infected '{2}', but nothing infected drives it. "
        + "Give it an infected compartment as a factor, or mark those that carry the infection Infected = true.");

    public static readonly DiagnosticDescriptor RestartsClock =
        Warning("EPI4007", "A move within a timed compartment restarts its clock",
        "'{0}' moves individuals between elements of the timed compartment '{1}', where they arrive with age 0. "
        + "Leave '{1}' out of this move, or time it with rates.");

    public static readonly DiagnosticDescriptor TakesAllAges =
        Warning("EPI4008", "A flow weighted by age takes from all ages",
        "'{0}' counts its leavers with History.Weighted({1}, ...), but takes them from all ages of '{1}' evenly. "
        + "To leave by age, make it a competing sojourn, such as Sojourn.FromHazard(age => ...), "
        + "or split '{1}' into stages.");

    public static readonly DiagnosticDescriptor LosesJumps = Warning("EPI4009", "Flow.Of leaves out cohorts and pulses",
        "'{0}' misses any whom '{1}' moves all at once, as a pulse or as a cohort whose wait is fixed. "
        + "Count them in a [Flow] that reads History.Delayed(Flow.Of(...), Sojourn.Fixed(0)), "
        + "or split '{1}' with a Share.");

    public static readonly DiagnosticDescriptor MalformedUnit = Warning("EPI5001", "A unit cannot be read",
        "The unit \"{0}\" cannot be read, and is not checked. Write words with *, /, ^ and parentheses, "
        + "such as \"1/person/day\" or \"km^2/year\".");

    public static readonly DiagnosticDescriptor UnitsDiffer = Warning("EPI5002", "Units that must agree differ",
        "'{0}' mixes {1} with {2}. Convert one of them, or correct its Unit.");

    public static readonly DiagnosticDescriptor ArgumentHasUnit =
        Warning("EPI5003", "A function is given a quantity with a unit",
        "'{0}' is in {1}, but {2} needs a pure number. Divide it by a quantity in the same unit.");

    public static readonly DiagnosticDescriptor WrongUnit =
        Warning("EPI5004", "A value has the wrong unit for its role",
        "'{0}' is in {1}, but {2} is in {3}. Look for a missing factor, or correct a Unit.");

    public static readonly DiagnosticDescriptor EndsDiffer =
        Warning("EPI5005", "The ends of a flow have different units",
        "'{0}' leads from a compartment in {1} to one in {2}. Correct a Unit, or write a flow for each end.");

    static DiagnosticDescriptor Error(string id, string title, string message) =>
        Rule(id, title, message, DiagnosticSeverity.Error);

    static DiagnosticDescriptor Warning(string id, string title, string message) =>
        Rule(id, title, message, DiagnosticSeverity.Warning);

    static DiagnosticDescriptor Rule(string id, string title, string message, DiagnosticSeverity severity) =>
        new(id, title, message, "EpiGen", severity, isEnabledByDefault: true,
            helpLinkUri: "docs/diagnostics.md#" + id.ToLowerInvariant());
}
