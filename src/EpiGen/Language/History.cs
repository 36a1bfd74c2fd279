namespace EpiGen;

/// <summary>The past of a run, for use in rates and outputs.</summary>
public static class History
{
    /// <summary>∫ weight(age) · density(age) over those now in a compartment. As plain C#, all have age 0.</summary>
    /// <param name="compartment">A compartment, or an element of one.</param>
    /// <param name="weight">A function of the time since entering. It may depend on parameters only.</param>
    public static double Weighted(double compartment, Func<double, double> weight)
    {
        ArgumentNullException.ThrowIfNull(weight);
        return compartment * weight(0);
    }

    /// <summary>∫ value(t − a) dF(a), where F is the distribution of the delay.</summary>
    /// <param name="value">Any expression.</param>
    /// <param name="sojourn">The delay. A fixed one gives a plain lag.</param>
    /// <param name="before">The expression's value before the start, and the value of this call as plain C#.</param>
    public static double Delayed(double value, Sojourn sojourn, double before = 0) => before;
}
