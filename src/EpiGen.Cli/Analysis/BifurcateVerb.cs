using static EpiGen.Cli.Analysis.Wording;

namespace EpiGen.Cli.Analysis;

internal sealed class BifurcateVerb()
    : Verb("bifurcate", "Follow the equilibria along one parameter, or map their stability over two.")
{
    // One for each regime, in their order.
    const string Symbols = "?.:o2~";

    readonly ScanFlags flags = new();

    public override IEnumerable<Symbol> Flags => flags.Flags;

    public override IEnumerable<string> Examples =>
        ["--vary Beta=0.1:2", "--vary Period.Shape=1:20 --format json", "--vary Beta=0.1:2 --vary Period.Shape=1:20"];

    public override IReadOnlyList<string> PictureExtensions => [".svg"];

    public override void Run(VerbContext context)
    {
        (BifurcationScan<AnyState>? scan, StabilityMap? map) = flags.Run(context, context.Model);
        IReadOnlyList<string> notes = scan?.Notes ?? map?.Notes
            ?? throw new ModelException("bifurcate needs a parameter to follow. Add one, such as --vary Beta=0.1:2.");
        if (context.PicturePath is not null)
        {
            context.WritePicture(Svg.Document(scan is null ? ScanFigure.Draw(map!) : ScanFigure.Draw(scan)));
        }

        string name = context.Model.Info.Name;
        if (context.Format != OutputFormat.Text)
        {
            notes.ForEach(context.Warn);
        }

        if (scan is not null)
        {
            context.WriteResult(
                writer => Finding.Write(writer, $"{name}: {Describe(scan.Range)}", ScanWords.Of(scan)),
                () => Rows(scan),
                json => AnalysisJson.Write(json, scan));
        }
        else
        {
            context.WriteResult(
                writer => Draw(writer, name, map!), () => Rows(map!), json => AnalysisJson.Write(json, map!));
        }
    }

    static string Describe(ParameterRange range) =>
        PlainText.Printable($"{range.Name} from {Number(range.From)} to {Number(range.To)}");

    static void Draw(TextWriter writer, string name, StabilityMap map)
    {
        Finding.Write(writer, $"{name}: {Describe(map.X)}, and {Describe(map.Y)}", ScanWords.Of(map));
        int[] columns = [.. Enumerable.Range(0, map.XValues.Count)],
            rows = [.. Enumerable.Range(0, map.YValues.Count).Reverse()];
        writer.WriteLine($"\nMap\n{PlainText.Printable(map.Y.Name),12}");
        foreach (int y in rows)
        {
            writer.WriteLine(
                $"{FourDigits(map.YValues[y]),12} | {string.Join(' ', columns.Select(x => Symbols[(int)map[x, y]]))}");
        }

        writer.WriteLine($"{"",12} +{new string('-', 2 * columns.Length)}\n{"",15}{Describe(map.X)}\n");
        foreach (Regime regime in rows.SelectMany(y => columns.Select(x => map[x, y])).Distinct().Order())
        {
            writer.WriteLine($"  {Symbols[(int)regime]}  {ScanWords.Describe(regime)}");
        }
    }

    static Table Rows(BifurcationScan<AnyState> scan)
    {
        string[] names = [.. scan.Branches.SelectMany(branch => branch.Points[0].Sizes.Keys).Distinct()];
        Table table = new(["branch", scan.Range.Name, "stable", "bifurcation", "frequency", .. names]);
        foreach ((int index, Branch<AnyState> branch) in scan.Branches.Index())
        {
            foreach (BranchPoint<AnyState> point in branch.Points)
            {
                Bifurcation<AnyState>? here =
                    scan.Points.FirstOrDefault(bifurcation => bifurcation.Equilibrium == point);
                table.Add([index + 1, point.Value, AnalysisJson.IsStable(point.Stability),
                    here is null ? null : EnumText.Of(here.Kind), here?.Frequency,
                    .. names.Select(name => Field.Of(point.Sizes, name))]);
            }
        }

        return table;
    }

    static Table Rows(StabilityMap map)
    {
        Table table = new(map.X.Name, map.Y.Name, "regime", "curve", "bifurcation", "frequency");
        for (int cell = 0; cell < map.XValues.Count * map.YValues.Count; cell++)
        {
            (int y, int x) = Math.DivRem(cell, map.XValues.Count);
            table.Add(map.XValues[x], map.YValues[y], EnumText.Of(map[x, y]));
        }

        foreach ((int index, MapCurve curve) in map.Curves.Index())
        {
            table.With(curve.Points, at => [at.X, at.Y, default, index + 1, EnumText.Of(curve.Kind), at.Frequency]);
        }

        return table;
    }
}
