public class Solution {
    public static long inversions(int[] a) {
        long count = 0;
        for (int later = 0; later < a.length; later++) {
            for (int earlier = 0; earlier < later; earlier++) count += a[earlier] > a[later] ? 1 : 0;
        }
        return count;
    }
}
