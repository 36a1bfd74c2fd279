using OxyPlot;

namespace EpiGen.Cli.Figures;

/// <summary>All figures' colours and dashes. The colours, after Okabe and Ito, suit colour-blind readers.</summary>
internal static class Ink
{
    public const string Font = "Helvetica, Arial, sans-serif";

    public static readonly OxyColor Dark = OxyColor.Parse("#222222");
    public static readonly OxyColor Grey = OxyColor.Parse("#777777");
    public static readonly OxyColor Faint = OxyColor.Parse("#e8e8e8");
    public static readonly OxyColor Blue = OxyColor.Parse("#0072b2");
    public static readonly OxyColor Red = OxyColor.Parse("#d55e00");
    public static readonly OxyColor Green = OxyColor.Parse("#009e73");
    public static readonly OxyColor Orange = OxyColor.Parse("#e69f00");
    public static readonly OxyColor Purple = OxyColor.Parse("#cc79a7");

    static readonly OxyColor[] Colors =
        [Blue, Orange, Red, Green, Purple, OxyColor.Parse("#56b4e9"), Dark, OxyColor.Parse("#8c6d31")];
    static readonly LineStyle[] Dashes =
        [LineStyle.Solid, LineStyle.Dash, LineStyle.Dot, LineStyle.DashDot, LineStyle.LongDash, LineStyle.DashDotDot];

    public static int ColorCount => Colors.Length;

    public static int DashCount => Dashes.Length;

    public static OxyColor Color(int index) => Colors[index % Colors.Length];

    public static OxyColor ScenarioColor(int index) =>
        ((OxyColor[])[Red, Blue, Green, Orange, Purple, Dark])[index % DashCount];

    public static LineStyle Dash(int index) => Dashes[index % Dashes.Length];

    /// <summary>Lengths of ink and gap, in line widths. OxyPlot's own gaps are too narrow to see in print.</summary>
    public static double[]? Pattern(LineStyle dash) =>
        dash.GetDashArray()?.Select((length, index) => index % 2 == 1 ? 2 * length : length).ToArray();

    /// <summary>An opaque tint, which prints more surely than a transparent colour.</summary>
    public static OxyColor Pale(OxyColor color, double strength) =>
        OxyColor.Interpolate(OxyColors.White, color, strength);

    /// <summary>The width allowed for a text. No font is measured, so a figure is the same on every machine.</summary>
    public static double WidthOf(string text, double fontSize) => fontSize * text.Sum(letter =>
        " .,:;'|!ijlrtf()[]I".Contains(letter) ? 0.32
        : char.IsUpper(letter) || letter is 'm' or 'w' or > '\u2000' ? 0.78
        : 0.57);
}
