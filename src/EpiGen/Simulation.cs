namespace EpiGen;

/// <summary>
/// A run that is advanced, read and changed from outside. It holds all the memory that it needs: once warm, its calls
/// allocate nothing. Use it from one thread at a time.
/// </summary>
/// <typeparam name="TModel">The model's class.</typeparam>
/// <typeparam name="TState">Its generated state.</typeparam>
public sealed class Simulation<TModel, TState>
    where TModel : class, IModel
    where TState : struct, IModelState<TState>
{
    readonly RunDriver driver;

    internal Simulation(RunDriver driver) => this.driver = driver;

    /// <summary>The clock. After a failure, it is the time that the run got to.</summary>
    public double Time => driver.Time;

    /// <summary>The compartments and outputs now. Its arrays and outputs can be read until the run moves on.</summary>
    public TState State => TState.Create(new StateView(driver));

    /// <summary>The steps that the solver has taken since the start.</summary>
    public long Steps => driver.Steps;

    /// <inheritdoc cref="Trajectory.Warnings"/>
    public IReadOnlyList<string> Warnings => driver.Warnings;

    /// <summary>Runs on to a clock time. The result does not depend on the stops along the way.</summary>
    /// <remarks>So a step may reach past that time. What fails there matters only once the run gets there.</remarks>
    /// <exception cref="ModelException">The time is in the past.</exception>
    /// <exception cref="ComputationException">The model blows up, or drives a compartment negative.</exception>
    public void AdvanceTo(double time, CancellationToken cancellationToken = default) =>
        driver.AdvanceTo(time, cancellationToken);

    /// <summary>Takes another instance's rates from now on. The state and the ages stay.</summary>
    /// <exception cref="ModelException">It is invalid, or has a different sojourn, age weight or axis.</exception>
    public void Change(TModel model) => driver.Change(model);

    /// <summary>Goes back to the start, of this instance or any other.</summary>
    /// <exception cref="ModelException">The instance is invalid.</exception>
    public void Restart(TModel model) => driver.Restart(model);
}
