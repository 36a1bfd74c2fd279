using System.ComponentModel;

// The generator compiles this file too.
#if GENERATOR
namespace EpiGen.Generator.Graph;
#else
namespace EpiGen.Contract;
#endif

/// <summary>The role of a member.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum MemberKind
{
    /// <summary>Groups that arrays run over.</summary>
    Axis,

    /// <summary>The clock.</summary>
    Time,

    /// <summary>A number of individuals.</summary>
    Compartment,

    /// <summary>An input.</summary>
    Parameter,

    /// <summary>Individuals per time.</summary>
    Flow,

    /// <summary>A rate per head.</summary>
    Rate,

    /// <summary>A flow that follows a waiting time.</summary>
    Sojourn,

    /// <summary>Individuals moved at once.</summary>
    Pulse,

    /// <summary>A derived quantity.</summary>
    Output,

    /// <summary>The ages of those present at the start.</summary>
    InitialAges,
}
