using static EpiGen.Collocation.CollocationTuning;

namespace EpiGen.Collocation;

/// <summary>
/// The equations of one step, U = Φ(F(U)). U is the compartments and histories at the eight nodes, F the right-hand
/// side, and Φ integrates or convolves.
/// </summary>
internal sealed class NodeEquations(RunState state, CollocationStep step, HeldShares shares)
{
    readonly double steep = Accuracy.SteepFactor * Math.Pow(Accuracy.SteepMargin * state.Tolerance, 1.0 / 8);
    readonly Relays relays = new(state);
    Pool<StepConvolution> convolutions;

    public ReadOnlySpan<StepConvolution> Convolutions => convolutions.InUse;

    public RightHandSide Rates => new(state, step, shares);

    public void Reset()
    {
        convolutions.Taken = 0;
        foreach (KeptHistory history in state.Histories.Stepped)
        {
            convolutions.Take().Reset(history);
        }

        relays.Find();
    }

    /// <summary>Fills what is known of the step beforehand.</summary>
    public void Prepare()
    {
        state.FillGiven(step.Frame, step.Nodes);
        shares.Prepare();
        relays.Prepare();
        foreach (StepConvolution convolution in Convolutions)
        {
            convolution.Prepare(step.Frame, state.Point, steep, step.IsUnresolved);
        }
    }

    /// <summary>Starts from steady exponential growth or decay, of the compartments and the histories' feeds.</summary>
    public void Guess(Span<Lanes> images)
    {
        Span<Lanes> nodes = step.Nodes;
        ReadOnlySpan<double> point = state.Point;
        (int size, double length) = (state.Size, step.Length);
        foreach (int slot in state.Integrated)
        {
            nodes[slot] = Grown(point[slot], point[size + slot] / point[slot] * length);
        }

        foreach (StepConvolution convolution in Convolutions)
        {
            nodes[convolution.FeedSlot] = Grown(point[convolution.FeedSlot], length * convolution.FeedGrowth);
            if (convolution.DiscountSlot >= 0)
            {
                nodes[convolution.DiscountSlot] = Vector512.Create(point[convolution.DiscountSlot]);
            }
        }

        foreach (ref readonly Relay relay in relays.All)
        {
            double ratio = point[relay.Exit] / point[relay.Feed];
            nodes[relay.Exit] = nodes[relay.Feed] * (double.IsFinite(ratio) ? ratio : 0);
        }

        ConvolveInTurn(images);
        foreach (int slot in state.Remembered)
        {
            nodes[slot] = images[slot];
        }
    }

    /// <summary>Φ for <see cref="RunState.Integrated"/>.</summary>
    public void Integrate(Span<Lanes> images)
    {
        ReadOnlySpan<Lanes> changes = step.Nodes[state.Size..];
        ReadOnlySpan<double> point = state.Point;
        double length = step.Length;
        foreach (int slot in state.Integrated)
        {
            images[slot] = Vector512.Create(point[slot]).AddProduct(Radau.Integral.Times(in changes[slot]), length);
        }
    }

    /// <summary>Φ for <see cref="RunState.Remembered"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Convolve(Span<Lanes> images)
    {
        ReadOnlySpan<Lanes> nodes = step.Nodes;
        foreach (StepConvolution convolution in Convolutions)
        {
            convolution.Update(step.Length, nodes, images);
        }
    }

    /// <summary>The same, but each history's new exits already feed those that come after it.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void ConvolveInTurn(Span<Lanes> images)
    {
        Span<Lanes> nodes = step.Nodes;
        ReadOnlySpan<StepConvolution> all = Convolutions;
        (double length, int next) = (step.Length, 0);
        foreach (ref readonly Relay relay in relays.All)
        {
            for (; next <= relay.History; next++)
            {
                all[next].Update(length, nodes, images);
            }

            nodes[relay.Feed] = nodes[relay.Feed].AddProduct(images[relay.Exit] - nodes[relay.Exit], relay.Share);
        }

        foreach (StepConvolution convolution in all[next..])
        {
            convolution.Update(length, nodes, images);
        }
    }

    /// <summary>start · e^(growth · θ) at the nodes, or the start itself where that is steep.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Grown(double start, double growth)
    {
        // (1 + w + w²/2 + w³/6)⁸ is close enough to e^(8w), and stays positive.
        Lanes w = Radau.Nodes * (Math.Abs(growth) < Iteration.SteepestGuess ? growth / 8 : 0);
        Lanes factor = (Lanes.One + w).AddProduct(w * w, Vector512.Create(0.5).AddProduct(w, 1.0 / 6));
        factor *= factor;
        factor *= factor;
        return factor * factor * start;
    }
}

/// <summary>F, with what it needs at hand for a loop that calls it.</summary>
internal readonly ref struct RightHandSide(RunState state, CollocationStep step, HeldShares shares)
{
    readonly Span<Lanes> values = step.Nodes;
    readonly ReadOnlySpan<Lanes> constants = state.LaneModel.Constants;
    readonly LaneModel model = state.LaneModel;
    readonly WorkCounts counts = state.Counts;
    readonly ModelSystem system = state.Dynamics.Model.System;
    readonly HeldShares? held = state.Held.Count > 0 ? shares : null;
    readonly bool hasManyChannels = state.Layout.Channels.Count > Iteration.FewChannels * state.Size;

    /// <summary>False if it has left fluxes stale, which it may unless they are needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Evaluate(bool needsFluxes = true)
    {
        counts.RightHandSides++;
        model.FillExits(values);
        if (held is not null)
        {
            held.Evaluate();
        }
        else if (hasManyChannels && !needsFluxes && system.TryEvaluateTotals(constants, values))
        {
            return false;
        }
        else
        {
            system.Evaluate(constants, values);
        }

        return true;
    }
}
