using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace EpiGen.Cli.Figures;

/// <summary>A plot in the house style, to which lines, dots and bands are added.</summary>
internal sealed class Chart
{
    const int LongestLabel = 56;

    public Chart(string xTitle, string yTitle, bool isLogarithmic = false)
    {
        X = new LinearAxis { MinimumPadding = 0, MaximumPadding = 0, IntervalLength = 70 };
        Y = isLogarithmic ? new LogarithmicAxis() : new LinearAxis { MinimumPadding = 0 };
        AddAxis(X, AxisPosition.Bottom, xTitle);
        AddAxis(Y, AxisPosition.Left, yTitle);
        (Y.MaximumPadding, Y.IntervalLength, Y.MajorGridlineStyle, Y.MajorGridlineColor) =
            (0.06, 40, LineStyle.Solid, Ink.Faint);
        X.Layer = AxisLayer.AboveSeries;
        Plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendSymbolLength = 26,
            LegendSymbolMargin = 6,
            LegendItemSpacing = 12,
            LegendLineSpacing = 3,
            LegendMargin = 4,
            LegendPadding = 2,
            LegendFontSize = Plot.DefaultFontSize,
        });
    }

    public PlotModel Plot { get; } = new()
    {
        Background = OxyColors.White,
        Culture = System.Globalization.CultureInfo.InvariantCulture,
        DefaultFont = Ink.Font,
        DefaultFontSize = 13,
        TextColor = Ink.Dark,
        Padding = new(6, 8, 18, 6),
        PlotAreaBorderThickness = new(0),
    };

    public OxyPlot.Axes.Axis X { get; }

    public OxyPlot.Axes.Axis Y { get; }

    /// <summary>A line, which breaks at a NaN. Without points it is only an entry of the legend.</summary>
    public void Line(string? label, IEnumerable<DataPoint> points, OxyColor color, LineStyle dash = LineStyle.Solid,
        double thickness = 2)
    {
        var line = new LineSeries
        {
            Title = Literal(label),
            Color = color,
            LineStyle = dash,
            StrokeThickness = thickness,
            MinimumSegmentLength = 1,
            Dashes = Ink.Pattern(dash),
            LineJoin = LineJoin.Round,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        line.Points.AddRange(points);
        Plot.Series.Add(line);
    }

    /// <summary>Entries of the legend that say which scenario has which dashes.</summary>
    public void DashKey(IEnumerable<string> scenarios) =>
        scenarios.Index().ForEach(scenario => Line(scenario.Item, [], Ink.Grey, Ink.Dash(scenario.Index)));

    public void Dots(string? label, IEnumerable<DataPoint> points, OxyColor color,
        MarkerType shape = MarkerType.Circle, double size = 4)
    {
        var dots = new ScatterSeries
        {
            Title = Literal(label),
            MarkerType = shape,
            MarkerSize = size,
            MarkerFill = color,
            MarkerStroke = OxyColors.White,
            MarkerStrokeThickness = 0.6,
        };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        Plot.Series.Add(dots);
    }

    /// <summary>The area between two curves.</summary>
    public void Band(string? label, IEnumerable<DataPoint> lower, IEnumerable<DataPoint> upper, OxyColor color)
    {
        var band = new AreaSeries { Title = Literal(label), Fill = color, Color = color, Color2 = color };
        (band.StrokeThickness, band.MinimumSegmentLength) = (0.5, 1);
        band.Points.AddRange(lower);
        band.Points2.AddRange(upper);
        Plot.Series.Add(band);
    }

    /// <summary>Tints the whole height between two places, behind everything else.</summary>
    public void Shade(double from, double to, OxyColor color) => Plot.Annotations.Add(
        new RectangleAnnotation { MinimumX = from, MaximumX = to, Fill = color, Layer = AnnotationLayer.BelowAxes });

    /// <summary>A thin upright line, with a note beside its top.</summary>
    public void Rule(double x, string note) => Plot.Annotations.Add(new LineAnnotation
    {
        Type = LineAnnotationType.Vertical,
        X = x,
        Color = Ink.Grey,
        LineStyle = LineStyle.Solid,
        StrokeThickness = 1,
        Text = Literal(note),
        TextColor = Ink.Grey,
        TextOrientation = AnnotationTextOrientation.Horizontal,
        TextHorizontalAlignment = HorizontalAlignment.Left,
        TextVerticalAlignment = VerticalAlignment.Top,
        TextLinePosition = 0.98,
        TextPadding = 4,
        TextMargin = 0,
    });

    /// <summary>Text that OxyPlot will not read as its own notation for subscripts and superscripts.</summary>
    public static string? Literal(string? label)
    {
        string? cut = label?.Length > LongestLabel
            ? $"{string.Concat(label.EnumerateRunes().Take(LongestLabel))}…"
            : label;
        return cut is null ? null : PlainText.Printable(cut).Replace("{", "\u200B{", StringComparison.Ordinal);
    }

    void AddAxis(OxyPlot.Axes.Axis axis, AxisPosition position, string title)
    {
        (axis.Position, axis.Title, axis.AxisTitleDistance) = (position, Literal(title), 8);
        (axis.AxislineStyle, axis.AxislineColor, axis.TicklineColor) = (LineStyle.Solid, Ink.Dark, Ink.Dark);
        (axis.MajorTickSize, axis.MinorTickSize) = (4, 0);
        axis.LabelFormatter = value =>
            axis is LogarithmicAxis ? TickText.Power(value) : TickText.Plain(value, axis.ActualMajorStep);
        Plot.Axes.Add(axis);
    }
}
