namespace EpiGen.Generator.Graph;

/// <summary>Bounds that a value keeps to.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static readonly Interval Any = new(double.NegativeInfinity, double.PositiveInfinity);
    public static readonly Interval NotNegative = new(0, double.PositiveInfinity);

    public static Interval operator -(Interval x) => new(-x.High, -x.Low);

    public static Interval operator +(Interval x, Interval y) => Around(x.Low + y.Low, x.High + y.High);

    public static Interval operator *(Interval x, Interval y) =>
        Around(Times(x.Low, y.Low), Times(x.Low, y.High), Times(x.High, y.Low), Times(x.High, y.High));

    public Interval Reciprocal =>
        Low >= 0 ? Around(1 / High, 1 / Math.Abs(Low)) : High <= 0 ? -(-this).Reciprocal : Any;

    public static Interval Around(params double[] values) =>
        values.Any(double.IsNaN) ? Any : new(values.Min(), values.Max());

    /// <summary>A product of bounds. An infinite one is never reached, so 0 wins over it.</summary>
    public static double Times(double x, double y) => x == 0 || y == 0 ? 0 : x * y;
}
