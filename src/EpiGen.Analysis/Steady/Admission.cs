namespace EpiGen.Steady;

/// <summary>The analysis checks a model by starting a run, and so refuses whatever a run refuses.</summary>
internal static class Admission
{
    /// <summary>Every slot at the start of a run.</summary>
    /// <exception cref="ModelException">The model cannot be simulated.</exception>
    public static double[] Require(IModel model) => new RunDriver(model).Slots().ToArray();
}
