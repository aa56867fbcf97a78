int main(int count, char** words) { return count + words[1][0] - '0'; }
