namespace EpiGen.Cli.Simulate;

/// <summary>A small chart in block characters: a strip for each column, on a scale of its own.</summary>
internal static class TerminalChart
{
    const string Blocks = " ▁▂▃▄▅▆▇█";
    const int StripHeight = 3;
    const int MostStrips = 6;
    const int MostWidth = 72;
    const int ScaleWidth = 11;

    public static void Write(TextWriter writer, ShownRun run, int screenWidth)
    {
        string[] names = [.. run.Names.Take(MostStrips).Select(PlainText.Printable)];
        int margin = names.Select(name => name.Length).Append(0).Max() + ScaleWidth + 2;
        int width = Math.Min(screenWidth - margin - 2, MostWidth);
        if (width < MostWidth / 4 || run.Times.Length < 3)
        {
            return;
        }

        writer.WriteLine();
        foreach ((int shown, string name) in names.Index())
        {
            double[] heights = Resample(run.Times, run[shown], width);
            (double least, double most) = (Math.Min(heights.Min(), 0), heights.Max());
            for (int line = StripHeight - 1; line >= 0; line--)
            {
                string scale = line == 1 ? "" : NumberText.Short(line == 0 ? least : most, 4);
                string bars = string.Concat(
                    heights.Select(height => Block(most > least ? (height - least) / (most - least) : 0, line)));
                string label = (line == 1 ? name : "").PadRight(margin - ScaleWidth - 2);
                writer.WriteLine($"{label}{scale,ScaleWidth} {(line == 1 ? '│' : '┤')}{bars.TrimEnd()}");
            }
        }

        (string first, string last) = (NumberText.Short(run.Times[0]), NumberText.Short(run.Times[^1]));
        writer.WriteLine($"{"└".PadLeft(margin)}{new string('─', width)}");
        writer.WriteLine(
            $"{new string(' ', margin)}{first}{last.PadLeft(Math.Max(width - first.Length, last.Length + 1))}");
    }

    static char Block(double share, int line)
    {
        int eighths = Blocks.Length - 1;
        return Blocks[Math.Clamp((int)Math.Round((share * StripHeight - line) * eighths), 0, eighths)];
    }

    // Each bar is the highest of the rows that fall in it, so that no peak is lost; or else it lies between two rows.
    static double[] Resample(ReadOnlySpan<double> times, ReadOnlySpan<double> values, int width)
    {
        double[] heights = new double[width];
        int row = 0;
        for (int bar = 0; bar < width; bar++)
        {
            double end = bar == width - 1 ? times[^1] : double.Lerp(times[0], times[^1], (bar + 0.5) / (width - 1));
            double? highest = null;
            for (; row < times.Length && times[row] <= end; row++)
            {
                highest = Math.Max(highest ?? values[row], values[row]);
            }

            double middle = double.Lerp(times[0], times[^1], bar / (width - 1.0));
            heights[bar] = highest
                ?? double.Lerp(values[row - 1], values[row], (middle - times[row - 1]) / (times[row] - times[row - 1]));
        }

        return heights;
    }
}
