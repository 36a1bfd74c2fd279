namespace EpiGen;

/// <summary>Bad input: a value, a name or a request that the model cannot take. The message names it.</summary>
/// <param name="message">The cause, and the way out.</param>
/// <param name="innerException">What the model's own code threw, if anything.</param>
public sealed class ModelException(string message, Exception? innerException = null)
    : ArgumentException(message, innerException);
