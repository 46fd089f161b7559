/* A controller library in the Bladed style, which stands between ServoDyn and the deck's own.
 *
 * ServoDyn cannot give the pitch back to a controller after a manoeuvre, nor ramp its torque. This
 * does both, as mudline/turbine/manoeuvres.py defines. Its settings are in manoeuvre.txt in the
 * working directory: lines with the controller's path and its procedure, and then lines of a name
 * and a number. Angles are in radians, and speeds are the generator's.
 */
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Places in the swap array, which are the numbers of Bladed's records less one. */
enum {
    STATUS = 0, TIME = 1, SPEED = 19, CONTACTOR = 34, FIRST_PITCH = 41, LAST_PITCH = 44,
    TORQUE = 46, MESSAGE_SIZE = 48
};

typedef void Controller(float *swap, int *fail, const char *input, const char *root, char *message);

static Controller *controller;
static double starts_up, event_time, pitch_rate, feathered, unloading_pitch, least_pitch,
    rated_speed, wind_as_speed, attack, look_ahead, speed_lag, approach, quick_loading,
    slow_loading, loading_pitch;
static double last_time, pitch, lagging, taken_over, loading, last_torque, last_speed;
static int has_controller_begun;

static double clip(double value, double low, double high) { return fmin(fmax(value, low), high); }

static int read_line(FILE *file, char *line, int size) {
    if (!fgets(line, size, file)) return 0;
    line[strcspn(line, "\n")] = '\0';
    return 1;
}

static int read_number(FILE *file, const char *name, double *value) {
    char found[32];
    return fscanf(file, "%31s %lf", found, value) == 2 && !strcmp(found, name);
}

#define READ(name) read_number(file, #name, &name)

/* Returns what went wrong, or NULL. */
static const char *prepare(void) {
    char path[4096], procedure[1024];
    FILE *file = fopen("manoeuvre.txt", "r");
    if (!file) return "manoeuvre.txt is not in the working directory";
    int is_whole = read_line(file, path, sizeof path)
        && read_line(file, procedure, sizeof procedure) && READ(starts_up) && READ(event_time)
        && READ(pitch_rate) && READ(feathered) && READ(unloading_pitch) && READ(least_pitch)
        && READ(rated_speed) && READ(wind_as_speed) && READ(attack) && READ(look_ahead)
        && READ(speed_lag) && READ(approach) && READ(quick_loading) && READ(slow_loading)
        && READ(loading_pitch);
    fclose(file);
    if (!is_whole) return "manoeuvre.txt is damaged";
    void *library = dlopen(path, RTLD_LAZY);
    if (!library || !(controller = (Controller *)dlsym(library, procedure))) return dlerror();
    pitch = feathered;
    return NULL;
}

/* Moves the pitch of a rotor that gathers speed, and returns whether the controller takes over. */
static int run_up(double speed, double step) {
    lagging += step / (speed_lag + step) * (speed - lagging);
    double expected = (speed + look_ahead * (speed - lagging) / speed_lag) / rated_speed;
    double rate = pitch_rate * clip((1 + approach - expected) / (2 * approach), 0, 1);
    double unstalled = fmax(atan2(wind_as_speed, fmax(speed, 0)) - attack, least_pitch);
    pitch = clip(unstalled, pitch - rate * step, pitch);
    return speed >= rated_speed || pitch <= least_pitch;
}

static void start_up(float *swap, int *fail, const char *input, const char *root, char *message) {
    float time = swap[TIME], status = swap[STATUS];
    double step = time - last_time;
    last_time = time;
    if (!has_controller_begun) {
        for (int i = FIRST_PITCH; i <= LAST_PITCH; i++) swap[i] = pitch;
        swap[CONTACTOR] = 1;
        swap[TORQUE] = 0;
        if (time < event_time) lagging = swap[SPEED];
        if (time < event_time || !run_up(swap[SPEED], step)) return;
        has_controller_begun = 1;
        taken_over = time;
        double way = fmin((pitch - least_pitch) / loading_pitch, 1);
        loading = quick_loading + (slow_loading - quick_loading) * way;
        swap[STATUS] = 0;
    }
    /* For the controller, the simulation begins when it takes over. */
    swap[TIME] = time - taken_over;
    swap[TORQUE] = last_torque;
    controller(swap, fail, input, root, message);
    last_torque = swap[TORQUE];
    swap[TORQUE] *= fmin((time - taken_over) / loading, 1);
    swap[TIME] = time;
    swap[STATUS] = status;
}

/* ServoDyn's own manoeuvre has the pitch. */
static void shut_down(float *swap, int *fail, const char *input, const char *root, char *message) {
    if (swap[TIME] < event_time || !has_controller_begun) {
        controller(swap, fail, input, root, message);
        has_controller_begun = 1;
        last_torque = swap[TORQUE];
        last_speed = fmax(swap[SPEED], 1e-6);
        return;
    }
    double share = fmax(1 - pitch_rate * (swap[TIME] - event_time) / unloading_pitch, 0);
    swap[TORQUE] = last_torque * share * clip(swap[SPEED] / last_speed, 0, 1);
}

void DISCON(float *swap, int *fail, const char *input, const char *root, char *message) {
    const char *fault = controller ? NULL : prepare();
    *fail = fault ? -1 : 0;
    if (fault) {
        snprintf(message, (size_t)swap[MESSAGE_SIZE], "The controller cannot be loaded: %s", fault);
    } else if (swap[STATUS] < 0) { /* The last call, or a checkpoint. */
        if (has_controller_begun) controller(swap, fail, input, root, message);
    } else {
        (starts_up ? start_up : shut_down)(swap, fail, input, root, message);
    }
}
