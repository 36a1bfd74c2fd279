namespace EpiGen.Contract;

/// <summary>What a model class declares: the same for all its instances.</summary>
/// <param name="Name">The class's name.</param>
/// <param name="Members">Its attributed members in order of declaration. A member is known by its place here.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record ModelInfo(string Name, IReadOnlyList<ModelMember> Members)
{
    /// <summary>The class's documentation summary, as plain text.</summary>
    public string? Summary { get; init; }

    /// <summary>The unit of the clock.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>The model as mathematics: each compartment's balance, then the terms that those use.</summary>
    public IReadOnlyList<Equation> Equations { get; init; } = [];
}

/// <summary>One line of a model's mathematics, in two notations.</summary>
/// <param name="Text">Plain Unicode text.</param>
/// <param name="Latex">LaTeX, without delimiters.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Equation(string Text, string Latex);
