using System.Numerics;

namespace EpiGen.Sojourns;

/// <summary>The Laplace transform of a waiting time without atoms, as a formula.</summary>
internal interface IClosedTransform
{
    /// <summary>The transform is finite where Re s is at least this.</summary>
    double Limit { get; }

    /// <summary>The transform of the density, or else of the survival.</summary>
    Complex At(Complex s, bool ofSurvival);

    /// <summary>A bound of the density's transform where Re s ≥ real and |Im s| ≥ frequency.</summary>
    double Bound(double real, double frequency);
}
