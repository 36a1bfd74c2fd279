namespace EpiGen.Algebra;

/// <summary>A directed graph on the nodes 0 to count − 1.</summary>
internal sealed class DirectedGraph(int count)
{
    readonly List<int>?[] next = new List<int>?[count];

    /// <summary>The graph of all pairs that pass a test.</summary>
    public static DirectedGraph Of(int count, Func<int, int, bool> isEdge) =>
        Of(count, from => Enumerable.Range(0, count).Where(to => isEdge(from, to)));

    public static DirectedGraph Of(int count, Func<int, IEnumerable<int>> targets)
    {
        DirectedGraph graph = new(count);
        for (int from = 0; from < count; from++)
        {
            graph.next[from] = [.. targets(from)];
        }

        return graph;
    }

    public void Add(int from, int to) => (next[from] ??= []).Add(to);

    /// <summary>The starts, and all that can be reached from them.</summary>
    public bool[] Reach(IEnumerable<int> starts)
    {
        bool[] reached = new bool[count];
        Stack<int> pending = new(starts);
        while (pending.TryPop(out int node))
        {
            if (!reached[node])
            {
                reached[node] = true;
                next[node]?.ForEach(pending.Push);
            }
        }

        return reached;
    }

    /// <summary>For each node, the number of its strongly connected component (by Tarjan's method).</summary>
    public int[] Components()
    {
        int[] order = new int[count], lowest = new int[count], edge = new int[count], component = new int[count];
        Array.Fill(component, -1);
        Stack<int> path = [], open = [];
        int visited = 0, found = 0;
        for (int root = 0; root < count; root++)
        {
            if (order[root] == 0)
            {
                Enter(root);
            }

            while (path.TryPeek(out int node))
            {
                if (edge[node] == (next[node]?.Count ?? 0))
                {
                    Leave(path.Pop());
                }
                else if (next[node]![edge[node]] is int target && order[target] == 0)
                {
                    Enter(target);
                }
                else
                {
                    lowest[node] = component[target] < 0 ? Math.Min(lowest[node], lowest[target]) : lowest[node];
                    edge[node]++;
                }
            }
        }

        return component;

        void Enter(int node)
        {
            order[node] = lowest[node] = ++visited;
            path.Push(node);
            open.Push(node);
        }

        void Leave(int node)
        {
            if (lowest[node] == order[node])
            {
                while (component[node] < 0)
                {
                    component[open.Pop()] = found;
                }

                found++;
            }
        }
    }

    /// <summary>The nodes of each strongly connected component.</summary>
    public IEnumerable<int[]> Blocks()
    {
        int[] component = Components();
        return Enumerable.Range(0, count).GroupBy(node => component[node]).Select(block => block.ToArray());
    }
}
