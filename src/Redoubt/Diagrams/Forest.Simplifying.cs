namespace Redoubt.Diagrams;

// Smaller diagrams for sets whose membership matters only in part of the space.
internal sealed partial class Forest
{
    /// <summary>A set that agrees with the given one within <paramref name="care"/>. It is quick, and seldom larger.</summary>
    public int Restrict(int set, int care) => Done(Restriction(set, care));

    /// <summary>
    /// A small diagram that holds all of <paramref name="inside"/> and nothing of <paramref name="outside"/>, which must be
    /// disjoint. It tests a digit only where the digits below cannot tell the two apart.
    /// </summary>
    public int Separate(int inside, int outside) => Done(Separation(inside, outside));

    // Coudert and Madre's restrict: a branch that nobody cares about becomes a copy of a sibling.
    private int Restriction(int set, int care)
    {
        if (set <= Full || care <= Full || set == care)
            return set == care && set != Empty ? Full : set;
        if (Recall(RestrictTag, set, care) is >= 0 and int known)
            return known;
        Step();
        int level = Math.Min(pool[set], pool[care]), width = widths[level], frame = top, sibling = Empty;
        if (level < pool[set])
        {
            int anywhere = Empty;
            for (int i = 0; i < width; i++)
                anywhere = Union(anywhere, Child(care, level, i));
            return Store(RestrictTag, set, care, Restriction(set, anywhere));
        }
        top += width;
        for (int i = width - 1; i >= 0; i--)
        {
            if (Child(care, level, i) is not Empty and int cared)
                stack[frame + i] = sibling = Restriction(Child(set, level, i), cared);
        }
        for (int i = 0; i < width; i++)
            stack[frame + i] = sibling = Child(care, level, i) == Empty ? sibling : stack[frame + i];
        return Store(RestrictTag, set, care, Node(level, frame));
    }

    private int Separation(int inside, int outside)
    {
        if (inside == Empty || outside == Empty)
            return inside == Empty ? Empty : Full;
        if (Recall(SeparateTag, inside, outside) is >= 0 and int known)
            return known;
        Step();
        int level = Math.Min(pool[inside], pool[outside]), width = widths[level];

        // Digits that need not be told apart share a branch: each joins the first group that it does not contradict.
        Span<int> insides = stackalloc int[width], outsides = stackalloc int[width], groupOf = stackalloc int[width];
        int groups = 0;
        for (int i = 0; i < width; i++)
        {
            int a = Child(inside, level, i), b = Child(outside, level, i), group = 0;
            while (group < groups && (Meets(a, outsides[group]) || Meets(b, insides[group])))
                group++;
            groups = Math.Max(groups, group + 1);
            (groupOf[i], insides[group], outsides[group]) = (group, Union(insides[group], a), Union(outsides[group], b));
        }
        for (int group = 0; group < groups; group++)
            insides[group] = Separation(insides[group], outsides[group]);
        for (int i = 0; i < width; i++)
            stack[top + i] = insides[groupOf[i]];
        return Store(SeparateTag, inside, outside, Node(level, top));
    }
}
