namespace EpiGen.Analysis.Tests.RandomModels;

/// <summary>A graph with Erlang waits, written again as a larger one with plain rates between stages.</summary>
internal sealed class ErlangChain(SwitchedGraph graph, List<int> stages)
{
    readonly int[] nodeOf = [.. stages.SelectMany((count, node) => Enumerable.Repeat(node, count))];

    public SwitchedGraph Model()
    {
        double[,] rates = new double[nodeOf.Length, nodeOf.Length];
        double[] back = InEach(graph.Return);
        for (int stage = 0; stage < nodeOf.Length; stage++)
        {
            int node = nodeOf[stage];
            double speed = stages[node] / graph.Waits[node].Mean;
            for (int other = 0; other < stages.Count; other++)
            {
                rates[stage, First(other)] += other == node ? 0 : graph.Rates[node, other];
            }

            if (stage + 1 < First(node) + stages[node])
            {
                rates[stage, stage + 1] += speed;
                continue;
            }

            rates[stage, First((node + 1) % stages.Count)] += speed * graph.ToNext[node];
            rates[stage, First((node + 2) % stages.Count)] += speed * graph.ToSecond[node];
            back[stage] += speed * (1 - graph.ToNext[node] - graph.ToSecond[node]);
        }

        Sojourn[] none = [.. nodeOf.Select(_ => Sojourn.Never)];
        return graph with
        {
            Node = Axis.Of(nodeOf.Length),
            Rates = rates,
            Return = back,
            Waits = none,
            Rivals = none,
            ToNext = InEach(graph.ToNext),
            ToSecond = InEach(graph.ToSecond),
            Infectivity = InEach(graph.Infectivity),
            Gauge = InEach(graph.Gauge),
            Treated = InEach(graph.Treated),
            Culled = InEach(graph.Culled),
            X = InFirst(graph.X),
            Entry = InFirst(graph.Entry),
            Doses = InFirst(graph.Doses),
            Reached = InFirst(graph.Reached),
            Seeded = InFirst(graph.Seeded),
        };
    }

    /// <summary>From S and the stages, to S and the nodes.</summary>
    public double[] Merge(double[] sizes) =>
        [sizes[0], .. stages.Select((count, node) => sizes.Skip(1 + First(node)).Take(count).Sum())];

    int First(int node) => Array.IndexOf(nodeOf, node);

    double[] InEach(double[] values) => [.. nodeOf.Select(node => values[node])];

    double[] InFirst(double[] values) => [.. nodeOf.Select((node, stage) => stage == First(node) ? values[node] : 0)];
}
