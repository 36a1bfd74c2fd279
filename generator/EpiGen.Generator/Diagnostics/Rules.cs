namespace EpiGen.Generator.Diagnostics;

/// <summary>Every diagnostic. The first digit is the stage: 1 declarations, 2 expressions, 3 axes.</summary>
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

    public static readonly DiagnosticDescriptor WrongAxis = Error("EPI3001", "An index is used on another axis",
        "'{0}' runs over {1}, but '{2}' needs an index of {3} here");

    public static readonly DiagnosticDescriptor WrongRank = Error("EPI3002", "The number of indices is wrong",
        "'{0}' has {1}, but is given {2}");

    public static readonly DiagnosticDescriptor NotAnAxis = Error("EPI3003", "A member is not an axis",
        "'{0}' is not an axis. Declare it as an Axis and mark it [Axis].");

    public static readonly DiagnosticDescriptor IndexWithoutAxis = Error("EPI3004", "An index has no axis",
        "Nothing says which axis '{0}' runs over. Use it in an end, or as the subscript of an array over an axis.");

    static DiagnosticDescriptor Error(string id, string title, string message) =>
        new(id, title, message, "EpiGen", DiagnosticSeverity.Error, isEnabledByDefault: true,
            helpLinkUri: "docs/diagnostics.md#" + id.ToLowerInvariant());
}
