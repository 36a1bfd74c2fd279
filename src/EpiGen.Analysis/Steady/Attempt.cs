namespace EpiGen.Steady;

/// <summary>Work at values that the model may refuse, or at which it may not be computable.</summary>
internal static class Attempt
{
    /// <summary>The result, or null after either failure.</summary>
    public static T? OrNull<T>(Func<T?> compute)
    {
        T? result = default;
        return Failure(() => result = compute()) is null ? result : default;
    }

    public static Exception? Failure(Action compute)
    {
        try
        {
            compute();
            return null;
        }
        catch (Exception failure) when (failure is ModelException or ComputationException)
        {
            return failure;
        }
    }
}
