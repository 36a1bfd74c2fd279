namespace EpiGen.Fitting;

/// <summary>What the search and the profiles give reason to doubt.</summary>
internal static class EstimateWarnings
{
    // How many times the other unknowns must widen an interval to be blamed: a wide one, and a narrower one.
    const double Inflated = 5, VeryInflated = 30;

    // An unknown this correlated with a tangled one shares half of its variance, and is named with it.
    const double PartnerCorrelation = 0.7;

    // An interval narrower than this share of its estimate is of use however much the others widen it.
    const double Narrow = 0.1;

    public static IEnumerable<string> Of(Optimum optimum, IReadOnlyList<Estimate> estimates, bool wasSpared)
    {
        if (wasSpared)
        {
            yield return "Runs of this model are costly, so there was only one search, from the guess. It leaves no "
                + "more than Poisson noise, but another optimum may fit as well or somewhat better. "
                + "Ask for 8 starts to look for one.";
        }

        if (!optimum.HasConverged)
        {
            yield return "The search did not converge, so better values may exist. "
                + "Give a closer first guess or narrower ranges, or estimate fewer numbers.";
        }

        int[] all = [.. Enumerable.Range(0, estimates.Count)];
        int[] tangled = Array.FindAll(all, index => IsTangled(optimum, estimates[index], index));
        int[] group = Array.FindAll(all, index => tangled.Any(other => IsPartner(optimum, other, index)));
        if (group.Length > 1)
        {
            string[] names = Array.ConvertAll(group, index => estimates[index].Name);
            string list = $"{string.Join(", ", names[..^1])} and {names[^1]}";
            bool isLost = tangled.Any(index => IsWide(optimum, estimates[index], index));
            yield return $"The data {(isLost ? "cannot" : "can barely")} tell {list} apart: a change in one is made up "
                + "for by the rest, so only a combination is well identified"
                + (isLost ? ". " : ", and their intervals lean on what is held fixed, such as the initial values. ")
                + "Fix one from other evidence, or add data that separate them.";
        }

        foreach ((int index, Estimate estimate) in estimates.Index())
        {
            SearchVariable variable = optimum.Problem.Variables[index];
            bool isOpenBelow = estimate.Lower == variable.Min, isOpenAbove = estimate.Upper == variable.Max;
            if (variable.IsBound(estimate.Value))
            {
                string side = estimate.Value == variable.Min ? "lower" : "upper";
                yield return Text.Of($"{estimate.Name} sits on its {side} bound, {estimate.Value:G6}. ")
                    + "The best value may lie beyond it, and the intervals are only approximate.";
            }

            if (isOpenBelow && isOpenAbove)
            {
                yield return $"The data do not determine {estimate.Name}: they reject no value that was tried"
                    + (IsBounded(estimate) ? "." : ", so its interval is unbounded.");
            }
            else if (!IsBounded(estimate))
            {
                yield return Unbounded(estimate);
            }
        }

        if (optimum.R0 is { } r0 && !IsBounded(r0) && !estimates.Any(estimate => estimate.Name == r0.Name))
        {
            yield return Unbounded(r0);
        }

        if (optimum.Rival is { } rival)
        {
            IEnumerable<string> others = estimates.Zip(rival.Values)
                .Where(pair => !pair.First.Covers(pair.Second))
                .Select(pair => Text.Of($"{pair.First.Name} = {pair.Second:G6}"));
            yield return $"A separate optimum fits about as well, with {string.Join(", ", others)}. "
                + "The intervals leave it out. Narrow the ranges to choose between them.";
        }
    }

    static bool IsBounded(Estimate estimate) => double.IsFinite(estimate.Upper - estimate.Lower);

    static string Unbounded(Estimate estimate) =>
        $"The data do not determine {estimate.Name}: they reject no " + (double.IsFinite(estimate.Upper)
            ? "smaller value that was tried, so its interval is unbounded below."
            : "larger value that was tried, so its interval is unbounded above.");

    // Its interval would be many times narrower if the other unknowns were known.
    static bool IsTangled(Optimum optimum, Estimate estimate, int index)
    {
        double inflation = Math.Sqrt(optimum.Information[index, index] * optimum.Covariance[index, index]);
        return (inflation > Inflated && IsWide(optimum, estimate, index))
            || (inflation > VeryInflated && estimate.Upper - estimate.Lower > Narrow * Math.Abs(estimate.Value));
    }

    static bool IsWide(Optimum optimum, Estimate estimate, int index) =>
        estimate.Upper - estimate.Lower > Math.Abs(estimate.Value)
        || (optimum.Problem.Variables[index] is var all && (estimate.Lower, estimate.Upper) == (all.Min, all.Max));

    static bool IsPartner(Optimum optimum, int first, int second) => Math.Abs(optimum.Covariance[first, second])
        >= PartnerCorrelation * Math.Sqrt(optimum.Covariance[first, first] * optimum.Covariance[second, second]);
}
