using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Papers;

/// <summary>A plot that is saved as SVG. A point that is NaN is left out.</summary>
internal sealed class Figure(string name, OxyPlot.Axes.Axis x, OxyPlot.Axes.Axis y)
{
    readonly PlotModel plot = new()
    {
        Background = OxyColors.White,
        DefaultFont = "Helvetica, Arial, sans-serif",
        DefaultFontSize = 13,
        DefaultColors = [.. "#0072b2 #e69f00 #009e73 #d55e00 #cc79a7 #56b4e9".Split(' ').Select(OxyColor.Parse)],
        PlotAreaBorderColor = OxyColors.Gray,
        Legends =
        {
            new Legend { LegendPlacement = LegendPlacement.Outside, LegendFontSize = 13, LegendLineSpacing = 6 },
        },
    };

    public static LinearAxis Linear(string title, double from = double.NaN, double to = double.NaN) =>
        new() { Title = title, Minimum = from, Maximum = to };

    public static LogarithmicAxis Log(string title, double from = double.NaN, double to = double.NaN) =>
        new() { Title = title, Minimum = from, Maximum = to };

    public void Line(
        string? label, IEnumerable<(double X, double Y)> points, bool isDashed = false, int? color = null) =>
        plot.Series.Add(new LineSeries
        {
            Title = label,
            Dashes = isDashed ? [3, 3] : null,
            Color = color is int index ? plot.DefaultColors[index] : OxyColors.Automatic,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
            ItemsSource = points.Select(point => new DataPoint(point.X, point.Y)).ToArray(),
        });

    public void Dots(string label, IEnumerable<(double X, double Y)> points, MarkerType shape = MarkerType.Circle) =>
        plot.Series.Add(new ScatterSeries
        {
            Title = label,
            MarkerType = shape,
            MarkerSize = 4,
            ItemsSource = points.Select(point => new ScatterPoint(point.X, point.Y)).ToArray(),
        });

    /// <summary>A grey line at a height that decides something.</summary>
    public void Level(double height) => plot.Annotations.Add(new OxyPlot.Annotations.LineAnnotation
    {
        Type = OxyPlot.Annotations.LineAnnotationType.Horizontal,
        Y = height,
        Color = OxyColors.Gray,
        LineStyle = LineStyle.Solid,
    });

    public void Save(string folder)
    {
        (x.Position, y.Position) = (AxisPosition.Bottom, AxisPosition.Left);
        (y.MinimumPadding, y.MaximumPadding) = (0.04, 0.06);
        foreach (OxyPlot.Axes.Axis axis in new[] { x, y })
        {
            (axis.AxisTitleDistance, axis.MajorTickSize, axis.MinorTickSize) = (10, 5, axis is LogarithmicAxis ? 3 : 0);
            plot.Axes.Add(axis);
        }

        string svg = SvgExporter.ExportToString(plot, width: 760, height: 340, isDocument: false, new Ruler());
        File.WriteAllText(Path.Combine(folder, $"{name}.svg"), svg + "\n");
    }

    // OxyPlot's own measure of text is too narrow, and clips the legend.
#pragma warning disable CS0618 // The PDF context is obsolete, but it is the one that needs no fonts.
    sealed class Ruler() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(0.56 * fontSize * text.Length, 1.2 * fontSize);
    }
#pragma warning restore CS0618
}
