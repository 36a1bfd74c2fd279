namespace EpiGen.Equilibria;

/// <summary>The stocks that are filled at one kind of equilibrium, such as those of one strain alone.</summary>
/// <param name="Support">The stocks that may be filled.</param>
/// <param name="IsSigned">Those that may also be zero or negative, such as an overflow or a delayed difference.</param>
/// <param name="IsIrregular">Those whose gain or loss may vanish.</param>
/// <param name="Switches">The positions in which the jumps are held, or null if there are none or too many.</param>
internal sealed record Face(bool[] Support, bool[] IsSigned, bool[] IsIrregular, bool?[]? Switches)
{
    public int[] Members { get; } = Support.Members();

    public string Key => $"{Support.Key()}/{string.Join(',', Switches ?? [])}";

    /// <summary>
    /// The start of a run, moved onto the face without changing any total that the whole model conserves. Null if that
    /// cannot be done.
    /// </summary>
    public static double[]? Anchor(SteadyModel model, bool[] support)
    {
        double[] start = InitialState.Of(model), anchor = InitialState.Within(model, support);
        anchor = [.. anchor.Select((size, stock) => support[stock] ? size : 0)];
        foreach (ConservedTotal law in model.Structure.Laws(model, model.Structure.Active))
        {
            double missing = law.Total(start) - law.Total(anchor);
            if (law.Weights.Where(weight => support[weight.By]).OrderBy(weight => weight.By != law.Pivot)
                .ToArray() is [Slope taker, ..])
            {
                anchor[taker.By] += missing / taker.Value;
            }
            else if (Math.Abs(missing) > SumRow.Rounding * model.Population)
            {
                return null;
            }
        }

        return anchor;
    }
}
