namespace EpiGen;

/// <summary>
/// Whether a disease invades, where it settles, and whether that is stable. What does not apply to the model is null,
/// and <see cref="Notes"/> says why.
/// </summary>
/// <typeparam name="TState">The model's generated state.</typeparam>
public sealed class ModelAnalysis<TState>
    where TState : struct, IModelState<TState>
{
    IReadOnlyDictionary<string, double>? elasticities;

    internal ModelAnalysis(ModelInfo info) => Info = info;

    /// <summary>The spectral radius of <see cref="NextGeneration"/>.</summary>
    public double? R0 { get; internal set; }

    /// <summary>
    /// What one infection causes in the initial population, where that is over 1% from <see cref="R0"/>, lies across
    /// the threshold from it, or there is no disease-free state. For a model that depends on the clock it is R0 with
    /// the clock held at the start.
    /// </summary>
    public double? R0AtStart { get; internal set; }

    /// <summary>A rare infection's exponential rate. Below threshold, a heavy-tailed wait may leave it none.</summary>
    public double? GrowthRate { get; internal set; }

    /// <summary>The mean time from an infection to those it causes. From host to vector is one generation.</summary>
    public double? GenerationTime { get; internal set; }

    /// <summary>
    /// Above threshold, the share of every susceptible group that may be left if the disease is not to invade. It is
    /// 1/R0, unless some new infections take no susceptibles, as with shedding or infected births.
    /// </summary>
    public double? CriticalSusceptibleShare { get; internal set; }

    /// <summary>The next-generation matrix at <see cref="DiseaseFree"/>.</summary>
    public NextGenerationMatrix? NextGeneration { get; internal set; }

    /// <summary>
    /// The percent change of R0 for one percent of each parameter, by names such as <c>Beta</c>, <c>Alpha[core]</c> and
    /// <c>Period.Mean</c>. An array of more than 12 elements moves as a whole. Computed when first read.
    /// </summary>
    public IReadOnlyDictionary<string, double> Elasticities => FindElasticities(null, CancellationToken.None);

    /// <summary>Where the model settles once its infected are put back where they came from.</summary>
    public Equilibrium<TState>? DiseaseFree { get; internal set; }

    /// <summary>The equilibria with infection, fewest infected first. See <see cref="IsEndemicComplete"/>.</summary>
    public IReadOnlyList<Equilibrium<TState>> Endemic { get; internal set; } = [];

    /// <summary>
    /// Every equilibrium found, with or without infection. A model with no infected compartment has its own here.
    /// </summary>
    public IReadOnlyList<Equilibrium<TState>> Equilibria { get; internal set; } = [];

    /// <summary>
    /// Whether the search for endemic states ran to its end. If not, an empty <see cref="Endemic"/> says nothing.
    /// </summary>
    public bool IsEndemicComplete { get; internal set; }

    /// <summary>The limit from the model's own initial state, where no endemic state exists.</summary>
    public TState? FinalState => Final?.As<TState>();

    /// <summary>The size and the peak of the outbreak that leads to <see cref="FinalState"/>.</summary>
    public Outbreak? Outbreak { get; internal set; }

    /// <summary>What is proved of global stability, where the model has the form of a known theorem.</summary>
    public Certificate? Certificate { get; internal set; }

    /// <summary>
    /// The spectral radius of N⁻¹H (Esteva and Velasco-Hernández) at the endemic state, for a model without memory
    /// whose populations keep their sizes. It is a test of stability only if <see cref="IsEndemicRadiusDecisive"/>.
    /// </summary>
    public double? EndemicRadius { get; internal set; }

    /// <summary>Whether H has no negative entry, so the state is stable exactly when the radius is below 1.</summary>
    public bool IsEndemicRadiusDecisive { get; internal set; }

    /// <summary>Sentences that say what could not be found and why, and what to keep in mind about the rest.</summary>
    public IReadOnlyList<string> Notes => Remarks;

    internal ModelInfo Info { get; }

    internal Func<Action<double>?, CancellationToken, IReadOnlyDictionary<string, double>>? Finder { get; set; }

    internal bool DependsOnClock { get; set; }

    internal Snapshot? Final { get; set; }

    internal List<string> Remarks { get; } = [];

    internal bool HasInfected => Info.Members.Any(member => member.IsInfected);

    internal IReadOnlyDictionary<string, double> FindElasticities(
        Action<double>? progress, CancellationToken cancellation) =>
        elasticities ??= Finder?.Invoke(progress, cancellation) ?? new Dictionary<string, double>();
}
