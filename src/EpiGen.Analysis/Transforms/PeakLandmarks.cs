namespace EpiGen.Transforms;

/// <summary>Ages that close in on a narrow peak, which samples at ordinary distances would step over.</summary>
internal static class PeakLandmarks
{
    // A peak is narrow if it lies within this share of its age: the step between ordinary samples.
    const double Narrow = 0.25;

    // A bell is above underflow for 38 widths to each side, so this step meets any that is wider than 1e-4 of its age.
    const double FineStep = 0.005;

    // A peak that rises by less than this share above its base may be the function's rounding.
    const double Faint = 1e-6;

    /// <summary>This share of its age from an edge, a function is taken to have its value on that side.</summary>
    public const double Inset = 1e-11;

    // Within one fine step, a broad peak makes 0.6% of the fall that it makes within a sixteenth of its age.
    const double NarrowFall = 0.01;

    // A narrower side would be sampled too near the inset itself.
    const double LeastWidth = 100 * Inset;

    /// <summary>For a wait. One that is made from a function has been resolved already, and gives its seams.</summary>
    public static void Add(Sojourn wait, List<double> ages)
    {
        wait.AddSeams(ages);
        if (wait.ParameterNames.Count > 0 && double.IsInfinity(wait.End)
            && wait.StandardDeviation < Narrow / 2 * wait.Mean)
        {
            Surround(wait.Mean, wait.StandardDeviation, ages);
        }
    }

    /// <summary>For any function, between two ages.</summary>
    public static void Add(Func<double, double> function, double start, double end, List<double> ages)
    {
        (double before, double here) = (double.NaN, double.NaN);
        for (double age = start; age < end; age *= 1 + FineStep)
        {
            double after = Size(age), centre = age / (1 + FineStep);
            if (here > before && here >= after && IsNarrow(centre, here - (before + after) / 2))
            {
                double width = FineStep * FineStep * centre;
                Surround(LineSearch.Minimum(at => -Size(at), centre / (1 + FineStep), age, FineStep), width, ages);
            }

            (before, here) = (here, after);
        }

        bool IsNarrow(double age, double nearFall) =>
            Size(age) - Math.Max(Size(age * (1 - Narrow / 4)), Size(age * (1 + Narrow / 4))) is double fall
            && fall > Faint * Size(age) && nearFall > NarrowFall * fall;

        double Size(double age) => Math.Abs(function(age));
    }

    /// <summary>For a peak of any width at an edge, such as the centre of a bell, where no piece has a node.</summary>
    public static void AddAtEdge(Func<double, double> function, double edge, List<double> ages)
    {
        double width = Math.Min(Width(1), Width(-1));
        if (width < FineStep)
        {
            Surround(edge, width * edge, ages);
        }

        // The distance, as a share of the age, within which a cubic fits one side.
        double Width(int side)
        {
            double near = At(Inset), width = FineStep;
            while (width > LeastWidth && Math.Abs(near - 4 * At(width / 4) + 6 * At(width / 2)
                - 4 * At(3 * width / 4) + At(width)) > Faint * Math.Max(Math.Abs(near), Math.Abs(At(width))))
            {
                width /= 2;
            }

            return width;

            double At(double distance) => function(edge * (1 + side * distance));
        }
    }

    static void Surround(double centre, double width, List<double> ages)
    {
        for (double distance = width; distance > 0 && distance < 2 * Narrow * centre; distance *= 2)
        {
            ages.AddRange([centre - distance, centre + distance]);
        }

        ages.Add(centre);
    }
}
