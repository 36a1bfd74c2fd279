using OxyPlot.Series;

namespace EpiGen.Cli.Figures;

/// <summary>
/// Fills a stability map in thin rows. A place has the regime of the nearest corner of its cell that no curve parts it
/// from, so the colours end at the curves and not at the lines of the grid.
/// </summary>
internal static class MapAreas
{
    const int Rows = 150;
    const int Columns = 240;

    public static IEnumerable<(Regime Regime, RectangleBarItem Area)> Of(StabilityMap map)
    {
        (MapPoint From, MapPoint To)[] segments =
            [.. map.Curves.SelectMany(curve => curve.Points.Neighbours())];
        (double width, double height) = ((map.X.To - map.X.From) / Columns, (map.Y.To - map.Y.From) / Rows);
        for (int row = 0; row < Rows; row++)
        {
            double y = map.Y.From + (row + 0.5) * height;
            Regime[] regimes = [.. Enumerable.Range(0, Columns)
                .Select(column => RegimeAt(map, segments, new(map.X.From + (column + 0.5) * width, y, null)))];
            int start = 0;
            foreach (int end in Enumerable.Range(1, Columns)
                .Where(end => end == Columns || regimes[end] != regimes[end - 1]))
            {
                yield return (regimes[start],
                    new(map.X.From + start * width, y - height / 2, map.X.From + end * width, y + height / 2));
                start = end;
            }
        }
    }

    static Regime RegimeAt(StabilityMap map, (MapPoint From, MapPoint To)[] segments, MapPoint place)
    {
        (int x, int y) = (CellOf(map.XValues, place.X), CellOf(map.YValues, place.Y));
        (int X, int Y)[] corners = [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)];
        if (corners.All(corner => map[corner.X, corner.Y] == map[x, y]))
        {
            return map[x, y];
        }

        (int X, int Y) best = corners.MinBy(corner =>
        {
            var point = new MapPoint(map.XValues[corner.X], map.YValues[corner.Y], null);
            int crossings = segments.Count(
                segment => Parts(segment, place, point) && Parts((place, point), segment.From, segment.To));
            return (crossings, double.Hypot(
                (point.X - place.X) / (map.XValues[x + 1] - map.XValues[x]),
                (point.Y - place.Y) / (map.YValues[y + 1] - map.YValues[y])));
        });
        return map[best.X, best.Y];
    }

    static int CellOf(IReadOnlyList<double> lines, double value) =>
        Math.Clamp(lines.Count(line => line <= value) - 1, 0, lines.Count - 2);

    /// <summary>Whether two points lie on different sides of a line.</summary>
    static bool Parts((MapPoint From, MapPoint To) line, MapPoint first, MapPoint second) =>
        IsLeft(line, first) != IsLeft(line, second);

    static bool IsLeft((MapPoint From, MapPoint To) line, MapPoint point) =>
        (line.To.X - line.From.X) * (point.Y - line.From.Y) > (line.To.Y - line.From.Y) * (point.X - line.From.X);
}
