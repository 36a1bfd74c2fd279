namespace EpiGen;

/// <summary>What flows, rates and pulses share: they move individuals from one end to another.</summary>
public abstract class TransferAttribute : Attribute
{
    private protected TransferAttribute()
    {
    }

    /// <summary>The compartment that is left, by name or spelt out (<c>"I[j]"</c>). None means births.</summary>
    public string? From { get; set; }

    /// <summary>The compartment that is entered, by name or spelt out (<c>"I[j + 1]"</c>). None means deaths.</summary>
    public string? To { get; set; }

    /// <summary>The member that gives this end's share of the leavers. The end without one takes the rest.</summary>
    public string? Share { get; set; }
}

/// <summary>On a number, individuals per time. On a <see cref="Sojourn"/>, the wait before leaving.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Method | AttributeTargets.Field, AllowMultiple = true)]
public sealed class FlowAttribute : TransferAttribute;

/// <summary>A rate per head of <see cref="TransferAttribute.From"/>, per time.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Method | AttributeTargets.Field, AllowMultiple = true)]
public sealed class RateAttribute : TransferAttribute;

/// <summary>A number of individuals moved at once, computed from the state just before.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Method | AttributeTargets.Field, AllowMultiple = true)]
public sealed class PulseAttribute : TransferAttribute
{
    /// <summary>The member that holds the time, or an array of times.</summary>
    public string? At { get; set; }
}
