namespace EpiGen.Stepping;

/// <summary>An accepted step, which can be read at any share θ of its length until it is committed.</summary>
internal interface IDenseStep
{
    StepFrame Frame { get; }

    /// <summary>
    /// Whether only the sizes have to be carried on: the model has no switch, varying share or history, and every size
    /// stays far above the smallest numbers. Such a step need have no <see cref="Samples"/>.
    /// </summary>
    bool IsUneventful => false;

    /// <summary>
    /// The slots at the times <see cref="Radau.Nodes"/>, which say where to look for events. A model without switches,
    /// varying shares and histories need have only its sizes, and one that cannot dip may repeat its last.
    /// </summary>
    ReadOnlySpan<Lanes> Samples { get; }

    /// <summary>A compartment, which may be below 0.</summary>
    double SizeAt(int compartment, double theta);

    /// <summary>Writes all compartments, none below 0. It may use up to <see cref="Block.Size"/> places more.</summary>
    void ReadSizes(double theta, Span<double> padded);

    /// <summary>The same for at least those from the first up to the end.</summary>
    void ReadSizes(double theta, Span<double> padded, int first, int end) => ReadSizes(theta, padded);

    /// <summary>
    /// Writes the compartments, cut off at <paramref name="lowest"/>, and the rest of
    /// <see cref="RunState.Remembered"/>. The slots may be <see cref="RunState.Point"/> itself.
    /// </summary>
    void ReadUnknowns(double theta, Span<double> slots, double lowest);

    /// <summary>Writes every slot at θ = 1.</summary>
    void ReadEnd(Span<double> slots);

    /// <summary>Adds what each flow moves from one θ to another.</summary>
    void AddFlows(double from, double to, Span<double> moved);
}
