namespace EpiGen;

/// <summary>A failure on valid input, such as a run that blows up or a search that does not converge.</summary>
/// <param name="message">What failed, and where.</param>
/// <param name="innerException">What the model's own code threw, if anything.</param>
public sealed class ComputationException(string message, Exception? innerException = null)
    : InvalidOperationException(message, innerException);
