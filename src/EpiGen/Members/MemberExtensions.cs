using EpiGen.Members;

namespace EpiGen;

/// <summary>Changes a model's values by name.</summary>
public static class MemberExtensions
{
    /// <summary>A copy of the model in which one number differs.</summary>
    /// <param name="model">The model, which stays as it is.</param>
    /// <param name="name">Such as <c>Beta</c>, <c>I</c>, <c>Contacts[a,b]</c> or <c>Period.Mean</c>.</param>
    /// <param name="value">The new value.</param>
    /// <exception cref="ModelException">The name is not that of one settable number.</exception>
    public static TModel With<TModel>(this TModel model, string name, double value)
        where TModel : class, IModel =>
        (TModel)MemberPath.ParseNumber(model, name).SetNumber(model, value);
}
