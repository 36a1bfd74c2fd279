namespace EpiGen.Certificates;

/// <summary>
/// The model of Lajmanovich and Yorke (1976): groups of constant size Sᵢ + Iᵢ, with Iᵢ′ = Sᵢ Σ βᵢⱼ Iⱼ − αᵢ Iᵢ,
/// each of which can infect each other one in the end. It has one state that attracts every start with infection.
/// </summary>
internal static class MonotoneGroups
{
    // A balance that is rebuilt from slopes agrees to this share of its terms.
    const double Rounding = 1e-11;

    // The form is tried from nearly all infected to next to none, so that any saturation or threshold shows.
    static readonly double[] Prevalences = [1, 0.3, 1e-3, 1e-8];

    public static bool Recognises(SteadyModel model, double[] diseaseFree)
    {
        bool[] active = model.Structure.Active;
        int[] infected = model.Mask(stock => active[stock.Index] && stock.IsInfected).Members();
        if (model.HasMemory || model.Layout.Switches.Count > 0 || active.Members().Length != 2 * infected.Length)
        {
            return false;
        }

        (int S, int I)[] groups = [.. model.Structure.Laws(model, active)
            .Where(law => law.Weights is [{ Value: 1 }, { Value: 1 }] && diseaseFree[law.Pivot] > 0)
            .Select(law => (S: law.Pivot, I: law.Weights.First(weight => weight.By != law.Pivot).By))
            .Where(group => infected.Contains(group.I) && !infected.Contains(group.S)).DistinctBy(group => group.I)];
        if (groups.Length != infected.Length)
        {
            return false;
        }

        model.DifferentiateAt(diseaseFree);
        double[][] gains = [.. groups.Select(group => Slopes(model.Into[group.I].Where(arrow => arrow.IsInfection)))];
        double[] losses = [.. groups.Select(group => Slopes(model.OutOf[group.I])[group.I])];
        var contacts = DirectedGraph.Of(groups.Length, (row, column) => gains[row][groups[column].I] > 0);

        return losses.All(loss => loss > 0) && gains.All(row => infected.All(stock => row[stock] >= 0))
            && contacts.Blocks().Count() == 1 && Enumerable.Range(0, Prevalences.Length).All(Fits);

        double[] Slopes(IEnumerable<Arrow> arrows) => model.SlopesOf(arrows.Select(arrow => arrow.Slot));

        bool Fits(int round)
        {
            double[] state = [.. diseaseFree];
            foreach ((int susceptible, int ill) in groups)
            {
                state[ill] =
                    diseaseFree[susceptible] * Prevalences[round] * (0.99 - 0.2 * StructureProbe.Jitter(ill, round));
                state[susceptible] -= state[ill];
            }

            model.Evaluate(state);
            return groups.Index().All(each =>
            {
                (int susceptible, int ill) = each.Item;
                double force = infected.Sum(stock => gains[each.Index][stock] * state[stock]);
                double gain = state[susceptible] / diseaseFree[susceptible] * force;
                double loss = losses[each.Index] * state[ill];
                double change = model.Into[ill].Sum(model.Flux) - model.OutOf[ill].Sum(model.Flux);
                return Math.Abs(change - (gain - loss)) <= Rounding * (gain + loss);
            });
        }
    }
}
