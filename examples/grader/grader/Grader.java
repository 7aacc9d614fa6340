import java.util.Scanner;

public class Grader {
    public static void main(String[] arguments) {
        Scanner input = new Scanner(System.in);
        int[] a = new int[input.nextInt()];
        for (int i = 0; i < a.length; i++) a[i] = input.nextInt();
        System.out.println(Solution.inversions(a));
    }
}
