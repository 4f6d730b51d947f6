using System.Runtime.CompilerServices;

namespace Redoubt.Diagrams;

/// <summary>Some fields of one <see cref="Forest"/>, to be quantified away. Keep it, so that results are remembered.</summary>
internal sealed record Selection(int Tag, bool[] Levels, int LastLevel);

// The algebra of sets.
internal sealed partial class Forest
{
    private const int AndTag = 1, OrTag = 2, MinusTag = 3, MeetsTag = 4, ExceedsTag = 5, SeparateTag = 6, RestrictTag = 7;
    private const int FirstFreeTag = 8;

    public int And(int left, int right) => Done(Intersection(left, right));

    public int Or(int left, int right) => Done(Union(left, right));

    public int Minus(int left, int right) => Done(Difference(left, right));

    /// <summary>
    /// The complement. For a field with over 64 values it can hold indices past the size: see <see cref="Valid"/>.
    /// </summary>
    public int Not(int set) => Minus(Full, set);

    public int If(int condition, int then, int otherwise) =>
        Done(Union(Intersection(condition, then), Difference(otherwise, condition)));

    public int And(params IEnumerable<int> sets) => Fold(sets, Full);

    public int Or(params IEnumerable<int> sets) => Fold(sets, Empty);

    /// <summary>Whether two sets have a member in common. It builds nothing.</summary>
    public bool Meets(int left, int right)
    {
        if (left == Empty || right == Empty)
            return false;
        if (left == Full || right == Full || left == right)
            return true;
        if (left > right)
            (left, right) = (right, left);
        if (Recall(MeetsTag, left, right) is >= 0 and int known)
            return known == Full;
        Step();
        int level = Math.Min(pool[left], pool[right]);
        bool meets = false;
        for (int i = 0; i < widths[level] && !meets; i++)
            meets = Meets(Child(left, level, i), Child(right, level, i));
        return Store(MeetsTag, left, right, meets ? Full : Empty) == Full;
    }

    /// <summary>Whether the first set has a member that the second lacks. It builds nothing.</summary>
    public bool Exceeds(int left, int right)
    {
        if (left == Empty || right == Full || left == right)
            return false;
        if (left == Full || right == Empty)
            return true;
        if (Recall(ExceedsTag, left, right) is >= 0 and int known)
            return known == Full;
        Step();
        int level = Math.Min(pool[left], pool[right]);
        bool exceeds = false;
        for (int i = 0; i < widths[level] && !exceeds; i++)
            exceeds = Exceeds(Child(left, level, i), Child(right, level, i));
        return Store(ExceedsTag, left, right, exceeds ? Full : Empty) == Full;
    }

    /// <param name="now">Fields whose present values are selected.</param>
    /// <param name="next">Fields whose values after a step are selected.</param>
    public Selection Select(IEnumerable<int> now, IEnumerable<int>? next = null)
    {
        bool[] levels = new bool[widths.Length];
        foreach (int field in now)
            Flag(levels, field, 0);
        foreach (int field in next ?? [])
            Flag(levels, field, 1);
        return new(NewTags(1), levels, Array.LastIndexOf(levels, true));
    }

    /// <summary>The members of a set, with any values in the selected fields.</summary>
    public int Exists(int set, Selection selection) => Done(Projection(set, Full, selection));

    /// <summary><see cref="Exists"/> of an intersection, which is never built.</summary>
    public int AndExists(int left, int right, Selection selection) => Done(Projection(left, right, selection));

    /// <summary>The members of a set, with any values in all fields but these.</summary>
    public int Keep(int set, IEnumerable<int> fields)
    {
        bool[] kept = new bool[widths.Length];
        foreach (int field in fields)
            Flag(kept, field, 0);
        return Done(Keeping(set, new(NewTags(1), kept, Array.LastIndexOf(kept, true))));
    }

    private int Keeping(int set, Selection kept)
    {
        int level = pool[set];
        if (level > kept.LastLevel)
            return set == Empty ? Empty : Full;
        if (Recall(kept.Tag, set, Full) is >= 0 and int known)
            return known;
        Step();
        int width = widths[level], frame = top, result = Empty;
        top += width;
        for (int i = 0; i < width; i++)
            stack[frame + i] = Keeping(pool[set + 1 + i], kept);
        for (int i = 0; i < width && !kept.Levels[level]; i++)
            result = Union(result, stack[frame + i]);
        top = frame;
        return Store(kept.Tag, set, Full, kept.Levels[level] ? Node(level, frame) : result);
    }

    private void Flag(bool[] levels, int field, int offset)
    {
        for (int level = firstLevels[field]; level < firstLevels[field + 1]; level += 2)
            levels[level + offset] = true;
    }

    // From the bottom up, so that each step adds a few nodes above what is built.
    private int Fold(IEnumerable<int> sets, int neutral)
    {
        int[] operands = [.. sets];
        long[] order = new long[operands.Length];
        for (int i = 0; i < order.Length; i++)
            order[i] = (long)(Bottom - pool[operands[i]]) << 32 | (uint)i;
        Array.Sort(order);
        int mark = Mark(), result = neutral;
        foreach (long entry in order)
        {
            result = neutral == Full ? And(result, operands[(int)entry]) : Or(result, operands[(int)entry]);
            Release(mark, result);
        }
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Intersection(int left, int right)
    {
        if (left > right)
            (left, right) = (right, left);
        return left == Empty ? Empty : left == Full || left == right ? right : Combine(AndTag, left, right);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Union(int left, int right)
    {
        if (left > right)
            (left, right) = (right, left);
        return left == Full ? Full : left == Empty || left == right ? right : Combine(OrTag, left, right);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Difference(int left, int right) =>
        left == Empty || right == Full || left == right ? Empty : right == Empty ? left : Combine(MinusTag, left, right);

    private int Combine(int tag, int left, int right)
    {
        if (Recall(tag, left, right) is >= 0 and int known)
            return known;
        Step();
        int leftLevel = pool[left], rightLevel = pool[right], level = Math.Min(leftLevel, rightLevel);
        int width = widths[level], frame = top;
        top += width;

        // These stay right if the pool grows meanwhile, since a live node never changes.
        ReadOnlySpan<int> lefts = leftLevel == level ? pool.AsSpan(left + 1, width) : default;
        ReadOnlySpan<int> rights = rightLevel == level ? pool.AsSpan(right + 1, width) : default;
        Span<int> children = stack.AsSpan(frame, width);
        int offLeft = 0, offRight = 0;
        for (int i = 0; i < children.Length; i++)
        {
            int a = i < lefts.Length ? lefts[i] : left, b = i < rights.Length ? rights[i] : right;
            int child = children[i] = tag == OrTag ? Union(a, b) : tag == AndTag ? Intersection(a, b) : Difference(a, b);
            offLeft |= child ^ a;
            offRight |= child ^ b;
        }
        top = frame;
        return Store(tag, left, right, offLeft == 0 ? left : offRight == 0 ? right : Node(level, frame));
    }

    private int Projection(int left, int right, Selection selection)
    {
        if (left == Empty || right == Empty)
            return Empty;
        int level = Math.Min(pool[left], pool[right]);
        if (level > selection.LastLevel)
            return Intersection(left, right);
        if (Recall(selection.Tag, left, right) is >= 0 and int known)
            return known;
        Step();
        int width = widths[level], frame = top, result = Empty;
        if (selection.Levels[level])
        {
            for (int i = 0; i < width && result != Full; i++)
                result = Union(result, Projection(Child(left, level, i), Child(right, level, i), selection));
            return Store(selection.Tag, left, right, result);
        }
        top += width;
        for (int i = 0; i < width; i++)
            stack[frame + i] = Projection(Child(left, level, i), Child(right, level, i), selection);
        return Store(selection.Tag, left, right, Node(level, frame));
    }
}
