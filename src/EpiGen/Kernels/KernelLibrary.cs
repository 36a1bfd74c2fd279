namespace EpiGen.Kernels;

/// <summary>
/// The kernel tables of a run. Histories with the same kernels share one, and a restart reuses what it can.
/// </summary>
internal sealed class KernelLibrary(double tolerance, WorkCounts counts)
{
    readonly List<KernelTable> tables = [];
    readonly Aligned<Block> scratch = new();
    int used, valid;

    public EdgeFinder Finder => field ??= new();

    public ReadOnlySpan<KernelTable> InUse => tables.Span()[..used];

    public void Release() => (valid, used) = (Math.Max(valid, used), 0);

    /// <summary>Null if two of the sojourns end at one exact age.</summary>
    public KernelTable? Get(List<Sojourn> sojourns, List<AgeProfile> weights)
    {
        foreach (KernelTable shared in InUse)
        {
            if (shared.Set.Matches(sojourns, weights))
            {
                shared.Users++;
                return shared;
            }
        }

        if (used == tables.Count)
        {
            tables.Add(new KernelTable(scratch, counts));
        }

        // A weight keeps its name when its parameters change, so only a table without any can outlive a restart.
        KernelTable table = tables[used];
        if (used >= valid || weights.Count > 0 || !table.Set.Matches(sojourns, weights))
        {
            int wasValid = valid;
            valid = Math.Min(valid, used);
            if (!table.Set.TryDefine(sojourns, weights, Finder))
            {
                return null;
            }

            table.Reset(tolerance);
            valid = wasValid;
        }

        (used, table.Users) = (used + 1, 1);
        return table;
    }
}
