namespace EpiGen.Contract;

/// <summary>The generated view of a state, with a property for each compartment and output.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IModelState<TSelf>
    where TSelf : struct, IModelState<TSelf>
{
    /// <summary>Copies the scalar compartments, and keeps the view for arrays and outputs.</summary>
    static abstract TSelf Create(StateView view);
}

/// <summary>The generated view of a run, with a property for each compartment, flow and output.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IModelRun<TSelf>
    where TSelf : struct, IModelRun<TSelf>
{
    /// <summary>Wraps the untyped run.</summary>
    static abstract TSelf Create(Trajectory trajectory);
}
