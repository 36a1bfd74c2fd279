namespace EpiGen.Contract;

/// <summary>
/// The Jacobian in factored form: each slot's derivatives by the slots that it reads directly. A sum that many flows
/// share is recorded once, so the size follows the model's number of terms even where the Jacobian is dense.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Partials
{
    readonly List<Partial> entries = [];

    internal Partials()
    {
    }

    internal ReadOnlySpan<Partial> Entries => CollectionsMarshal.AsSpan(entries);

    /// <summary>
    /// Adds to ∂(<paramref name="slot"/>)/∂(<paramref name="by"/>). All entries of a slot come before any entry by it.
    /// </summary>
    public void Add(int slot, int by, double value) => entries.Add(new(slot, by, value));

    internal void Clear() => entries.Clear();

    /// <summary>The chain rule: from changes of the inputs, with 0 in other slots, to those of all slots.</summary>
    internal void Propagate(Span<double> changes)
    {
        foreach ((int slot, int by, double value) in Entries)
        {
            // Skipping keeps an infinite slope from spoiling directions that do not touch it.
            if (changes[by] != 0 && value != 0)
            {
                changes[slot] += value * changes[by];
            }
        }
    }

    /// <summary>The chain rule backward: from weights on slots, to that sum's slopes by the inputs.</summary>
    internal void PropagateBack(Span<double> weights)
    {
        for (int index = entries.Count - 1; index >= 0; index--)
        {
            (int slot, int by, double value) = entries[index];
            weights[by] += weights[slot] != 0 && value != 0 ? value * weights[slot] : 0;
        }

        foreach (Partial entry in Entries)
        {
            weights[entry.Slot] = 0;
        }
    }
}

internal readonly record struct Partial(int Slot, int By, double Value);
