namespace EpiGen.Generator.Graph;

/// <summary>The orders in which the stages go through a graph, whether of terms, tables or symbols.</summary>
internal static class Walks
{
    /// <summary>The roots and all that they lead to, once each, nearest first.</summary>
    public static List<T> BreadthFirst<T>(
        IEnumerable<T> roots, Func<T, IEnumerable<T>> next, IEqualityComparer<T>? comparer = null)
    {
        HashSet<T> seen = new(comparer);
        List<T> found = [.. roots.Where(seen.Add)];
        for (int place = 0; place < found.Count; place++)
        {
            found.AddRange(next(found[place]).Where(seen.Add));
        }

        return found;
    }

    /// <summary>The roots and all that they lead to, each after all that it leads to.</summary>
    /// <param name="isNew">Notes a node as seen, and says whether that is the first time.</param>
    /// <param name="next">What the last node of a path from a root leads to. The path shows any circle.</param>
    public static List<T> DepthFirst<T>(IEnumerable<T> roots, Func<T, bool> isNew, Func<List<T>, IEnumerable<T>> next)
    {
        List<T> found = [], path = [];
        Visit(roots);
        return found;

        void Visit(IEnumerable<T> nodes)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            foreach (T node in nodes.Where(isNew))
            {
                path.Add(node);
                Visit(next(path));
                path.RemoveAt(path.Count - 1);
                found.Add(node);
            }
        }
    }

    /// <summary>Every node under the roots, once each, arguments first.</summary>
    public static List<Expr> Reachable(IEnumerable<Expr> roots, Func<Expr, bool>? enter = null) =>
        [.. BreadthFirst(roots, node => enter?.Invoke(node) ?? true ? node.Args : []).OrderBy(node => node.Id)];

    /// <summary>The nodes that the roots use more than once.</summary>
    public static HashSet<Expr> Shared(IReadOnlyCollection<Expr> roots)
    {
        HashSet<Expr> once = [];
        return [.. roots.Concat(Reachable(roots).SelectMany(node => node.Args)).Where(node => !once.Add(node))];
    }

    /// <summary>Gives each node a value, from those of its arguments that came before it.</summary>
    public static Dictionary<Expr, T> Fold<T>(this List<Expr> nodes, Func<Expr, T[], T> evaluate)
    {
        Dictionary<Expr, T> values = new(nodes.Count);
        Converter<Expr, T> valueOf = arg => values.TryGetValue(arg, out T value) ? value : default!;
        nodes.ForEach(node => values[node] = evaluate(node, Array.ConvertAll(node.Args, valueOf)));
        return values;
    }

    /// <summary>The root, which is the last node, and the arguments that are chosen from there down.</summary>
    public static HashSet<Expr> Descend(this List<Expr> nodes, Func<Expr, Expr[]> choose)
    {
        HashSet<Expr> chosen = [nodes[^1]];
        foreach (Expr node in Enumerable.Reverse(nodes).Where(chosen.Contains))
        {
            chosen.UnionWith(choose(node));
        }

        return chosen;
    }
}
