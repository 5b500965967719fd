// A knapsack model for fathom, written from docs/reference/protocol.md with no library.
//
//     c++ -O2 -o hike hike.cpp && fathom --program ./hike
#include <cstdio>
#include <iostream>
#include <string>
#include <vector>

struct Item { std::string name; int weight, value; };
struct State { unsigned decided; int room, value; };

const int capacity = 1000;
const std::vector<Item> items = {  // best value per weight first
    {"map", 90, 60},   {"compass", 130, 55}, {"plasters", 110, 40}, {"torch", 180, 50},
    {"knife", 220, 45}, {"gloves", 170, 30}, {"raincoat", 430, 75}, {"bread", 500, 80},
};

// The linear relaxation: take whole items while they fit, and then a fraction of the next.
double bound(State s) {
    for (; s.decided < items.size(); s.decided++) {
        const Item &item = items[s.decided];
        if (item.weight > s.room) return s.value + double(item.value) * s.room / item.weight;
        s.room -= item.weight;
        s.value += item.value;
    }
    return s.value;
}

void print_node(State s, const std::string &label) {
    std::printf(R"({"state":[%u,%d,%d],"label":"%s","bound":%.17g)", s.decided, s.room, s.value, label.c_str(), bound(s));
    if (s.decided == items.size()) std::printf(R"(,"value":%d)", s.value);
    std::printf("}");
}

int main() {
    for (std::string line; std::getline(std::cin, line);) {
        State s;
        if (std::sscanf(line.c_str(), R"({"ask":"children","state":[%u,%d,%d])", &s.decided, &s.room, &s.value) != 3) {
            std::printf(R"({"name":"hike","sense":"max","node":)");
            print_node({0, capacity, 0}, "");
        } else {
            std::printf(R"({"children":[)");
            if (s.decided < items.size()) {
                const Item &item = items[s.decided];
                if (item.weight <= s.room) {
                    print_node({s.decided + 1, s.room - item.weight, s.value + item.value}, "take " + item.name);
                    std::printf(",");
                }
                print_node({s.decided + 1, s.room, s.value}, "leave " + item.name);
            }
            std::printf("]");
        }
        std::printf("}\n");
        std::fflush(stdout);  // fathom is waiting for this line
    }
}
