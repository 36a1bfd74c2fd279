namespace EpiGen;

/// <summary>Any model. Each <c>[Model]</c> class gets this explicitly, so it takes no names.</summary>
public interface IModel
{
    /// <summary>What the class declares.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    ModelInfo Info { get; }

    /// <summary>New, unbound equations for instances of this class.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    ModelSystem CreateSystem();

    /// <summary>The C# value of an axis, clock, compartment or parameter, by its place among the members.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    object? GetValue(int member);

    /// <summary>A copy in which one settable member has another value, of that member's own type.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    IModel WithValue(int member, object value);
}

/// <summary>A model with its generated types, which lets the library's methods return them.</summary>
/// <typeparam name="TModel">The model's own class.</typeparam>
/// <typeparam name="TState">Its compartments and outputs at one time.</typeparam>
/// <typeparam name="TRun">Its compartments, flows and outputs at many times.</typeparam>
public interface IModel<TModel, TState, TRun> : IModel
    where TModel : class, IModel<TModel, TState, TRun>
    where TState : struct, IModelState<TState>
    where TRun : struct, IModelRun<TRun>;
