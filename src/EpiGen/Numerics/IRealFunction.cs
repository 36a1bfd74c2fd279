namespace EpiGen.Numerics;

/// <summary>A function of one variable. Structs implement it, so calls are inlined and allocate nothing.</summary>
internal interface IRealFunction
{
    double At(double x);
}

/// <summary>A delegate as an <see cref="IRealFunction"/>.</summary>
internal readonly struct DelegateFunction(Func<double, double> function) : IRealFunction
{
    public double At(double x) => function(x);
}
