namespace EpiGen.Bifurcations;

/// <summary>
/// Maps two parameters by a scan along each line of a grid. The bifurcations then lie on the sides of the grid's
/// cells, and those of one kind are joined across each cell.
/// </summary>
internal static class Mapper
{
    public const int DefaultLines = 17;
    public const int MaxLines = 400;

    // Two Hopf curves may share a cell, so a factor e between frequencies counts as this many cells of distance.
    const double FrequencyWeight = 10;

    // Shares of the range. A scan from 0 starts just above it, and a branch may fade out just short of an end.
    const double EndMargin = 2e-5;

    // A parameter of exactly 0 is often a different model, or none, so its line is drawn this share beside it.
    const double BesideZero = 1e-4;

    // In cells, above the error of a scan: points alike to so many decimals are one, and one this near a line is on it.
    const int PlaceDecimals = 5;
    const double OnLine = 1e-6;

    public static StabilityMap Run(
        IModel model, ParameterRange x, ParameterRange y, (int X, int Y) lines, Action<double>? progress,
        CancellationToken cancellation)
    {
        (MemberPath across, MemberPath up) = (ModelFamily.Check(model, x), ModelFamily.Check(model, y));
        if (across.Name == up.Name || Math.Min(lines.X, lines.Y) < 2 || Math.Max(lines.X, lines.Y) > MaxLines)
        {
            throw new ModelException(
                $"A stability map needs two different parameters, each with 2 to {MaxLines} values.");
        }

        (double[] xs, double[] ys) = (Grid(model, across, x, lines.X), Grid(model, up, y, lines.Y));
        BifurcationScan<AnyState>[] scans = ParallelWork.Run(ys.Length + xs.Length, Scan, progress, cancellation);
        BifurcationScan<AnyState>[] rows = scans[..ys.Length], columns = scans[ys.Length..];
        int doubtful = Array.FindIndex(scans, scan => !scan.IsComplete);
        return new(rows[0].Range, columns[0].Range,
            [.. rows.Select(row => Array.ConvertAll(xs, value => RegimeAt(row, value)))])
        {
            XValues = xs,
            YValues = ys,
            Curves = Join(rows, columns, xs, ys),
            IsComplete = doubtful < 0,
            Notes = doubtful < 0 ? [] : [Doubt()],
        };

        string Doubt() => Text.Of($"{scans.Count(scan => !scan.IsComplete)} of {scans.Length} lines are incomplete. ")
            + (doubtful < ys.Length
                ? Text.Of($"At {up.Name} = {ys[doubtful]:G6}: ")
                : Text.Of($"At {across.Name} = {xs[doubtful - ys.Length]:G6}: "))
            + scans[doubtful].Notes[^1];

        BifurcationScan<AnyState> Scan(int line)
        {
            (IModel held, ParameterRange range) = line < ys.Length
                ? (up.SetNumber(model, ys[line]), x)
                : (across.SetNumber(model, xs[line - ys.Length]), y);
            return Scanner.Run<AnyState>(held, range, new() { Attractors = 0 }, cancellation);
        }
    }

    /// <summary>What the branches of a scan say of one value.</summary>
    public static Regime RegimeAt(BifurcationScan<AnyState> scan, double value)
    {
        double margin = EndMargin * (scan.Range.To - scan.Range.From);
        double at = Math.Clamp(value, scan.Range.From + margin, scan.Range.To - margin);
        (bool IsDiseaseFree, BranchPoint<AnyState> Point)[] states =
        [
            .. from branch in scan.Branches
               from pair in branch.Points.Neighbours()
               where pair.First.Value <= at != pair.Second.Value <= at
               select (branch.IsDiseaseFree, pair.First.Stability == Stability.Marginal ? pair.Second : pair.First),
        ];
        return states.Length == 0
            || states.Any(state => state.Point.Stability is Stability.Unknown or Stability.Marginal)
            ? Regime.Unknown
            : Array.FindAll(states, state => state.Point.IsStable) switch
            {
                [_, _, ..] => Regime.Bistable,
                [var only] => only.IsDiseaseFree ? Regime.DiseaseFree : Regime.Endemic,
                _ when states.All(state => state.Point.IsInvaded) => scan.IsComplete ? Regime.Outbreak : Regime.Unknown,
                _ => Regime.Unstable,
            };
    }

    static double[] Grid(IModel model, MemberPath path, ParameterRange range, int lines) =>
    [
        range.From != 0 ? range.From : ModelFamily.Allowed(model, path, BesideZero * range.To, range.To / (lines - 1)),
        .. Enumerable.Range(1, lines - 2).Select(line => range.From + (range.To - range.From) * line / (lines - 1)),
        range.To,
    ];

    static List<MapCurve> Join(BifurcationScan<AnyState>[] rows, BifurcationScan<AnyState>[] columns,
        double[] xs, double[] ys)
    {
        (BifurcationKind Kind, MapPoint Point)[] nodes =
        [
            .. rows.SelectMany((row, line) =>
                row.Points.Select(point => (point.Kind, new MapPoint(point.Value, ys[line], point.Frequency)))),
            .. columns.SelectMany((column, line) =>
                column.Points.Select(point => (point.Kind, new MapPoint(xs[line], point.Value, point.Frequency)))),
        ];

        // In units of cells. A curve through a corner of the grid is met by both of its lines.
        (double X, double Y)[] places = [.. nodes.Select(node => (Place(xs, node.Point.X), Place(ys, node.Point.Y)))];
        int[] distinct = [.. Enumerable.Range(0, nodes.Length).DistinctBy(node =>
            (nodes[node].Kind, Math.Round(places[node].X, PlaceDecimals), Math.Round(places[node].Y, PlaceDecimals)))];
        List<int>[] links = [.. nodes.Select(_ => new List<int>())];
        var cells =
            from node in distinct
            from column in Cells(places[node].X, xs)
            from row in Cells(places[node].Y, ys)
            group node by (column, row, nodes[node].Kind);
        foreach (IEnumerable<int> cell in cells)
        {
            HashSet<int> free = [.. cell];
            var pairs = cell.SelectMany(first => cell.Where(other => other > first).Select(second => (first, second)));
            foreach ((int first, int second) in pairs.OrderBy(pair => Unlikeness(pair.first, pair.second)))
            {
                if (free.Contains(first) && free.Contains(second) && !links[first].Contains(second)
                    && Math.Max(links[first].Count, links[second].Count) < 2)
                {
                    links[first].Add(second);
                    links[second].Add(first);
                    free.ExceptWith([first, second]);
                }
            }
        }

        return [.. Chains(distinct, links)
            .Select(chain => new MapCurve(nodes[chain[0]].Kind, [.. chain.Select(node => nodes[node].Point)]))];

        double Unlikeness(int first, int second) =>
            double.Hypot(places[first].X - places[second].X, places[first].Y - places[second].Y)
            + FrequencyWeight * Math.Abs(Math.Log(nodes[first].Point.Frequency / nodes[second].Point.Frequency ?? 1));
    }

    static double Place(double[] grid, double value)
    {
        int cell = Math.Clamp(Array.FindLastIndex(grid, line => line <= value), 0, grid.Length - 2);
        return cell + (value - grid[cell]) / (grid[cell + 1] - grid[cell]);
    }

    static IEnumerable<int> Cells(double place, double[] grid) =>
        new[] { (int)Math.Floor(place - OnLine), (int)Math.Floor(place + OnLine) }.Distinct()
            .Where(cell => cell >= 0 && cell < grid.Length - 1);

    // Open chains first, from one of their ends; what is left are loops.
    static IEnumerable<List<int>> Chains(int[] nodes, List<int>[] links)
    {
        HashSet<int> seen = [];
        foreach (int start in nodes.OrderBy(node => links[node].Count).Where(seen.Add))
        {
            List<int> chain = [start];
            while (links[chain[^1]].FirstOrDefault(seen.Add, -1) is >= 0 and int next)
            {
                chain.Add(next);
            }

            yield return links[start].Count == 2 ? [.. chain, start] : chain;
        }
    }
}
