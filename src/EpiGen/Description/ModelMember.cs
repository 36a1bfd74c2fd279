namespace EpiGen.Contract;

/// <summary>One attributed member of a model class.</summary>
/// <param name="Name">Its name, without the <c>@</c> of a keyword.</param>
/// <param name="Kind">Its role.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record ModelMember(string Name, MemberKind Kind)
{
    /// <summary>
    /// The members that are its axes; elements are numbered row by row. A flow or output has the axes of its index
    /// parameters. A flow without any has the axes that all its attributes spread over, or else none.
    /// </summary>
    public IReadOnlyList<int> Axes { get; init; } = [];

    /// <summary>Whether <see cref="IModel.WithValue"/> can set it; a computed member cannot be set.</summary>
    public bool IsSettable { get; init; }

    /// <summary>Whether it is a compartment whose members carry the infection.</summary>
    public bool IsInfected { get; init; }

    /// <summary>Whether it is an output that cannot throw, and has no division or function that may give NaN.</summary>
    public bool IsRegular { get; init; }

    /// <summary>The smallest value allowed.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>The largest value allowed.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>Its declared unit.</summary>
    public string? Unit { get; init; }

    /// <summary>Its documentation summary, as plain text.</summary>
    public string? Summary { get; init; }

    /// <summary>The ends of each of its transfer attributes.</summary>
    public IReadOnlyList<Transfer> Transfers { get; init; } = [];

    /// <summary>Whether it moves individuals: a flow, a rate, a sojourn or a pulse.</summary>
    internal bool IsTransfer => Transfers.Count > 0;
}

/// <summary>An arrow of the flow diagram.</summary>
/// <param name="From">The compartment member that is left, or −1 for births.</param>
/// <param name="To">The compartment member that is entered, or −1 for deaths.</param>
/// <param name="Share">The name of the share, if it has one.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Transfer(int From, int To, string? Share = null);
