namespace EpiGen.Contract;

/// <summary>A straight line in the clock or the age: what a term is between two of its breaks.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Ramp
{
    internal Ramp(double intercept, double slope) => (Intercept, Slope) = (intercept, slope);

    /// <summary>The clock or the age itself.</summary>
    public static Ramp Variable => new(0, 1);

    internal double Intercept { get; }

    internal double Slope { get; }

    /// <summary>A level line.</summary>
    public static implicit operator Ramp(double value) => new(value, 0);

    /// <summary>The sum of two lines.</summary>
    public static Ramp operator +(Ramp left, Ramp right) =>
        new(left.Intercept + right.Intercept, left.Slope + right.Slope);

    /// <summary>The difference of two lines.</summary>
    public static Ramp operator -(Ramp left, Ramp right) => left + -right;

    /// <summary>A line's mirror image.</summary>
    public static Ramp operator -(Ramp line) => line * -1;

    /// <summary>The product of two lines, of which one is level.</summary>
    public static Ramp operator *(Ramp left, Ramp right) =>
        new(left.Intercept * right.Intercept, left.Slope == 0
            ? left.Intercept * right.Slope
            : left.Slope * right.Intercept);

    /// <summary>A line divided by a level one.</summary>
    public static Ramp operator /(Ramp left, Ramp right) =>
        new(left.Intercept / right.Intercept, left.Slope / right.Intercept);

    internal double At(double x) => Slope == 0 ? Intercept : Intercept + Slope * x;

    internal double Reaches(double level) => (level - Intercept) / Slope;
}
